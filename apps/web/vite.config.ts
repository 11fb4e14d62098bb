import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';

const DESK = `http://127.0.0.1:${process.env['PORT'] ?? 3000}`;

export default defineConfig({
  plugins: [react()],
  cacheDir: '../../node_modules/.vite',
  build: {
    outDir: '../../dist/apps/web',
    emptyOutDir: true,
    reportCompressedSize: false,
    // The desk's content security policy refuses data: URLs.
    assetsInlineLimit: 0,
  },
  server: {
    // The desk refuses a change whose Origin is not its Host, so the proxy must keep the Host.
    proxy: { '^/(v2|inspector|docs|openapi.json)': { target: DESK, changeOrigin: false } },
  },
});
