const { quickstart } = require('./commonjs/quickstart.js');

test('the quickstart runs under Jest in CommonJS mode', async () => {
  const lines = [];
  await quickstart((line) => lines.push(line));
  expect(`${lines.join('\n')}\n`).toBe(process.env.EXPECTED_OUTPUT);
}, 120_000);
