import { Duplex } from 'node:stream';

/** The part of PGlite that speaks PostgreSQL's protocol. */
export interface ProtocolEngine {
  execProtocolRaw(message: Uint8Array): Promise<Uint8Array>;
}

const LOGGED_IN = Buffer.from('R\0\0\0\x08\0\0\0\0Z\0\0\0\x05I', 'latin1');
const READY_LENGTH = 6;
const READY_TWICE = /^(Z\0\0\0.[ITE]){2}$/;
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
    if (this.loggedIn) {
      if (request[0] === TERMINATE) return Buffer.alloc(0);
      return withOneEnd(Buffer.from(await this.engine.execProtocolRaw(request)));
    }
    // An earlier client may have left a transaction or prepared statements behind.
    await this.engine.execProtocolRaw(RESET);
    this.loggedIn = true;
    return LOGGED_IN;
  }
}

// Before 0.6, PGlite sends ReadyForQuery twice after an error. `pg` would end its next query with the second.
function withOneEnd(reply: Buffer): Buffer {
  const end = reply.subarray(-2 * READY_LENGTH);
  if (!READY_TWICE.test(end.toString('latin1'))) return reply;
  return Buffer.concat([reply.subarray(0, -end.length), end.subarray(READY_LENGTH)]);
}

function simpleQuery(sql: string): Buffer {
  const message = Buffer.from(`Q\0\0\0\0${sql}\0`, 'latin1');
  message.writeInt32BE(message.length - 1, 1);
  return message;
}
