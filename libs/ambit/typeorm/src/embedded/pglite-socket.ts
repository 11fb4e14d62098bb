import { Duplex } from 'node:stream';

/** The part of PGlite that speaks PostgreSQL's protocol. */
export interface ProtocolEngine {
  execProtocolRaw(message: Uint8Array): Promise<Uint8Array>;
}

const LOGGED_IN = Buffer.from('R\0\0\0\x08\0\0\0\0Z\0\0\0\x05I', 'latin1');
const TERMINATE = 'X'.charCodeAt(0);
const RESET = Buffer.concat(['ROLLBACK', 'DISCARD ALL'].map(simpleQuery));

/** Lets a real `pg` client talk to PGlite in this process. PGlite has one session: open one at a time. */
export class PGliteSocket extends Duplex {
  private loggedIn = false;

  constructor(private readonly engine: ProtocolEngine) {
    super();
  }

  connect(): this {
    setImmediate(() => this.emit('connect'));
    return this;
  }

  setNoDelay(): this {
    return this;
  }

  ref(): this {
    return this;
  }

  override _read(): void {
    // Replies are pushed as they come.
  }

  override _writev(chunks: { chunk: Buffer }[], done: (error?: Error | null) => void): void {
    this.answer(Buffer.concat(chunks.map(({ chunk }) => chunk))).then((reply) => {
      // A real socket lets timers and other sockets have their turn between two statements.
      setImmediate(() => {
        if (reply.length > 0) this.push(reply);
        done();
      });
    }, done);
  }

  override _final(done: () => void): void {
    done();
    this.destroy();
  }

  private async answer(request: Buffer): Promise<Buffer> {
    if (this.loggedIn)
      return Buffer.from(
        request[0] === TERMINATE ? [] : await this.engine.execProtocolRaw(request),
      );
    // An earlier client may have left a transaction or prepared statements behind.
    await this.engine.execProtocolRaw(RESET);
    this.loggedIn = true;
    return LOGGED_IN;
  }
}

function simpleQuery(sql: string): Buffer {
  const message = Buffer.from(`Q\0\0\0\0${sql}\0`, 'latin1');
  message.writeInt32BE(message.length - 1, 1);
  return message;
}
