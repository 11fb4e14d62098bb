import { tsImport } from 'tsx/esm/api';

export default async function globalSetup() {
  // Jest loads this file outside its module mapper, so the TypeScript needs a loader of its own.
  const { provideTestServer } = await tsImport('./src/server/test-server.ts', import.meta.url);
  const server = await provideTestServer();
  Object.assign(globalThis, { testServer: server });
  console.error(`Database: ${server.description}`);
}
