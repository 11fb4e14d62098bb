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
  webpack: '5.114.2',
};

const NEST_RANGE = '^10.0.0 || ^11.0.0 || ^12.0.0';

/**
 * The versions of each peer that work. npm refuses an install beside an optional peer that is out
 * of range, even one that nothing loads. So the manifest limits only what every store needs.
 */
export const SUPPORTED: Versions = {
  '@electric-sql/pglite': '>=0.4.0',
  '@nestjs/common': NEST_RANGE,
  '@nestjs/core': NEST_RANGE,
  '@nestjs/cqrs': NEST_RANGE,
  'graphile-worker': '^0.17.2 || ^0.18.0',
  rxjs: '^7.2.0',
  ...Object.fromEntries(
    Object.entries(manifest.peerDependencies).filter(([, range]) => range !== '*'),
  ),
};

/** The lowest version in one part of each range, so that widening a range puts it to the test. */
function lowestOf(part: number): Versions {
  const lowest = (name: string): string => {
    const parts = SUPPORTED[name]?.split('||') ?? [];
    const version = /\d+\.\d+\.\d+/.exec(parts[part] ?? parts[0] ?? '')?.[0];
    if (!version) throw new Error(`Say in SUPPORTED which versions of ${name} work.`);
    return version;
  };
  return Object.fromEntries(
    Object.keys(manifest.peerDependencies).map((name) => [name, lowest(name)]),
  );
}

export const OLDEST: Versions = {
  ...NEWEST,
  ...lowestOf(0),
  '@nestjs/platform-express': '10.0.0',
  '@nestjs/typeorm': '10.0.0',
  'reflect-metadata': '0.1.13',
  typescript: '5.9.3',
};

/** Where each range begins for the second time. */
export const MIDDLE: Versions = {
  ...NEWEST,
  ...lowestOf(1),
  '@nestjs/platform-express': '11.0.0',
  '@nestjs/typeorm': '11.0.3',
};

/** What an application may have for its own ends, and Ambit cannot use. */
export const TOO_OLD: Versions = {
  '@electric-sql/pglite': '0.3.16',
  '@nestjs/common': '9.4.3',
  '@opentelemetry/api': '1.0.4',
  'graphile-worker': '0.16.6',
};
