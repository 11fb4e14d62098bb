import { readDeskSettings } from './settings.js';

describe('the settings', () => {
  it('take an empty variable as unset, and name no carrier by default', () => {
    const settings = readDeskSettings({ DATABASE_URL: '', DESK_CARRIERS: '' });
    expect(settings).toMatchObject({ url: undefined, holdSeconds: 259_200, logLevel: 'warn' });
    expect(settings.carriers.size).toBe(0);
  });

  it.each([
    'postgres://me:a%23b@host/db',
    'postgres://me@/db?host=/run',
    'postgres:///db?user=a@b',
  ])('take %s', (url) => expect(readDeskSettings({ DATABASE_URL: url }).url).toBe(url));

  it('read a list of carriers', () => {
    const { carriers } = readDeskSettings({
      DESK_CARRIERS: 'Slow Post = http://a.test/r?k=1, B=https://b.test',
    });
    expect([...carriers].map(([name, url]) => [name, url.href])).toEqual([
      ['Slow Post', 'http://a.test/r?k=1'],
      ['B', 'https://b.test/'],
    ]);
  });

  it.each([
    ['DATABASE_URL', 'mysql://me:secret@host/db', 'must look like postgres://'],
    ['DATABASE_URL', 'postgres://me:a#secret@host/db', 'is not a valid URL'],
    ['DATABASE_URL', 'postgres://me:a/secret@host/db', 'is not a valid URL'],
    ['DATABASE_URL', 'postgres://me:12#secret@host/db', 'is not a valid URL'],
    ['DATABASE_URL', 'postgres://me:12/secret@host/db', 'is not a valid URL'],
    ['DATABASE_URL', 'postgres://me:12?secret@host/db', 'is not a valid URL'],
    ['DESK_CARRIERS', 'Post=file:///secret', 'must look like Name='],
    ['DESK_CARRIERS', 'A=http://a.test,A=http://secret.test', 'must look like Name='],
    ['DESK_POOL_SIZE', '1', 'must be a whole number from 2 to 1000'],
    ['DESK_ORDER_HOLD_SECONDS', '1e3', 'must be a whole number'],
    ['LOG_LEVEL', 'loud', 'must be one of debug'],
    ['WORKER_LISTEN', 'yes', 'must be "on" or "off"'],
  ])('refuse %s=%s, and do not repeat the value', (name, value, message) => {
    const read = () => readDeskSettings({ [name]: value });
    expect(read).toThrow(`${name} ${message}`);
    expect(read).not.toThrow('secret');
  });
});
