import { manifest, type Versions } from '../manifest.js';

export const COMPILER = ['typescript', '@types/node'];
export const STORE = ['typeorm', 'pg', '@types/pg'];
export const LAZY_PEERS = ['@electric-sql/pglite', 'graphile-worker'];
export const NEST = ['@nestjs/common', '@nestjs/core', '@nestjs/cqrs', 'rxjs', 'reflect-metadata'];
export const NEST_APP = ['@nestjs/platform-express', '@nestjs/typeorm'];
export const PACKAGE_LINTERS = ['publint', '@arethetypeswrong/cli'];

/** The workspace's own versions. The rest stay out of its manifest, which a git install would fetch. */
export const NEWEST: Versions = {
  ...manifest.devDependencies,
  '@arethetypeswrong/cli': '0.18.5',
  '@nestjs/platform-express': '12.6.3',
  '@nestjs/typeorm': '12.0.3',
  publint: '0.3.25',
};

/** The lowest version in each peer's range, so that widening a range puts it to the test. */
export const OLDEST: Versions = {
  ...NEWEST,
  ...Object.fromEntries(
    Object.entries(manifest.peerDependencies).map(([name, range]) => [
      name,
      /[\d.]+/.exec(range)?.[0] ?? range,
    ]),
  ),
  '@nestjs/platform-express': '11.0.0',
  '@nestjs/typeorm': '11.0.0',
  typescript: '5.9.3',
};
