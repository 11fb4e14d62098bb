// Prints the rules that each [file, import] pair breaks, without touching the files.
import { ESLint } from 'eslint';

const eslint = new ESLint({
  overrideConfig: {
    languageOptions: { parserOptions: { project: null, projectService: false } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'off',
      '@typescript-eslint/no-misused-promises': 'off',
    },
  },
});
const broken = [];
for (const [filePath, specifier] of JSON.parse(process.argv[2])) {
  const [result] = await eslint.lintText(`export * from '${specifier}';`, { filePath });
  broken.push(result.messages.map(({ ruleId }) => ruleId));
}
console.log(JSON.stringify(broken));
