import type { Socket } from 'node:net';
import type { Rules, Side } from './rules.js';

const READY_FOR_QUERY = Buffer.from('Z\0\0\0\x05', 'latin1');
const SYNC = Buffer.from('S\0\0\0\x04', 'latin1');

/**
 * One client connection and its server connection. Bytes are held until both sides go quiet, as
 * a network's latency would hold them. On bare loopback the server answers the start of a pipeline
 * before the client has written its end, and one round trip would count as several.
 */
export class Link {
  private readonly held: Record<Side, Buffer[]> = { client: [], server: [] };
  private chunksSeen = 0;
  private scheduled = false;
  private closing = false;
  private loggedIn = false;
  private asked = false;
  private synced = false;

  constructor(
    private readonly sockets: Readonly<Record<Side, Socket>>,
    private readonly rules: Rules,
    private readonly onRoundTrip: () => void,
  ) {
    for (const side of ['client', 'server'] as const) {
      sockets[side]
        .setNoDelay()
        .on('data', (chunk: Buffer) => {
          this.held[side].push(chunk);
          this.chunksSeen++;
          this.passWhenQuiet();
        })
        .on('error', () => undefined)
        .on('close', () => {
          this.closing = true;
          this.passWhenQuiet();
        });
    }
  }

  /** Drops both connections, with whatever is on its way. */
  drop(): void {
    this.sockets.client.destroy();
    this.sockets.server.destroy();
  }

  private passWhenQuiet(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    const seen = this.chunksSeen;
    // The immediate lets the event loop read what arrived while the timer was due.
    setTimeout(() => setImmediate(() => this.passUnlessBusy(seen)), 1);
  }

  private passUnlessBusy(seen: number): void {
    this.scheduled = false;
    if (seen !== this.chunksSeen) return this.passWhenQuiet();
    if (this.awaitsRestOfAnswer) return;
    if (this.pass('server', 'client') || this.pass('client', 'server') || this.closing) {
      this.sockets.client.end();
      this.sockets.server.end();
    }
  }

  /** A fault strikes the whole answer to a pipeline, however long the server pauses within it. */
  private get awaitsRestOfAnswer(): boolean {
    if (this.closing || !this.asked || !this.synced || !this.rules.awaits('server')) return false;
    const { client, server } = this.held;
    return client.length === 0 && !Buffer.concat(server).includes(READY_FOR_QUERY);
  }

  /** Passes on what one side sent, and tells whether a rule cut the connection. */
  private pass(from: Side, to: Side): boolean {
    const burst = Buffer.concat(this.held[from].splice(0));
    if (burst.length === 0 || !this.sockets[to].writable) return false;
    if (from === 'server') {
      if (this.asked) this.onRoundTrip();
      this.loggedIn ||= burst.includes(READY_FOR_QUERY);
    }
    this.synced = burst.subarray(-SYNC.length).equals(SYNC);
    this.asked = from === 'client' && this.loggedIn;
    const { bytes, cut } = this.rules.apply(from, burst);
    this.sockets[to].write(bytes);
    return cut;
  }
}
