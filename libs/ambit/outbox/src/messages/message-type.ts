import { checkWhole, invalidOption, isObject } from '@ambit/core/internal';
import { AmbitError, type Class } from 'ambit-uow';
import { decode } from '../values/decode.js';
import { encode, hasToJson, type Json } from '../values/encode.js';
import { isKey, KEY_RULE } from '../values/text.js';

/** The optional statics of a message's class. */
interface Statics {
  readonly messageName?: string;
  readonly messageVersion?: number;
  upgrade?(data: unknown, fromVersion: number): unknown;
  fromJSON?(data: unknown): object;
}

/** How the events or commands of one class are stored and read back. */
export class MessageType {
  readonly name: string;
  readonly version: number;

  /** @param isPlain Whether its messages are delivered as data, and never as instances. */
  constructor(
    readonly type: Class & Statics,
    readonly isPlain = false,
  ) {
    if (typeof type !== 'function') throw invalidOption('message type', type, 'a class');
    const own = Object.hasOwn(type, 'messageName');
    const { name, messageName, messageVersion = 1 } = this.type;
    this.name = (own ? messageName : undefined) ?? name;
    this.version = messageVersion;
    if (!isKey(this.name)) throw invalidOption(`${name}.messageName`, this.name, KEY_RULE);
    checkWhole(`${name}.messageVersion`, this.version, 1);
  }

  write(message: object): Json {
    if (this.isPlain) {
      const data = isObject(message) && hasToJson(message) ? message.toJSON() : message;
      return encode(isObject(data) ? data : { value: data }, this.name, 'flatten');
    }
    const custom = this.type.fromJSON !== undefined && hasToJson(message);
    return encode(custom ? message.toJSON() : { ...message }, this.name, 'refuse');
  }

  read(json: Json, version: number): object {
    const data = this.upgraded(decode(json), version);
    if (this.type.fromJSON) return this.type.fromJSON(data);
    return Object.create(this.type.prototype, Object.getOwnPropertyDescriptors(data)) as object;
  }

  private upgraded(data: unknown, version: number): unknown {
    if (version === this.version) return data;
    if (version < this.version && this.type.upgrade) return this.type.upgrade(data, version);
    const fix =
      version < this.version
        ? 'Give the class a static `upgrade(data, fromVersion)`.'
        : 'It needs a worker with the newer code.';
    throw new AmbitError(
      'INVALID_MESSAGE',
      `A stored ${this.name} has version ${version}, and its class has ${this.version}. ${fix}`,
    );
  }
}
