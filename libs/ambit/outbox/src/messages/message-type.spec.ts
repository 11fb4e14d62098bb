import { MessageType } from './message-type.js';

class Paid {
  static messageName = 'payment.made';
  static messageVersion = 2;
  static upgrade = (data: any, from: number) => ({ cents: data.pounds * 100, from });
  cents = 0;
}

describe('the type of a message', () => {
  it('upgrades a payload that older code stored', () => {
    const message = new MessageType(Paid).read({ pounds: 3 }, 1);
    expect(message).toBeInstanceOf(Paid);
    expect(message).toEqual({ cents: 300, from: 1 });
  });

  it('refuses a payload that is newer, or older with no way up', () => {
    class Sent {
      static messageVersion = 2;
    }
    expect(() => new MessageType(Paid).read({}, 3)).toThrow('needs a worker with the newer code');
    expect(() => new MessageType(Sent).read({}, 1)).toThrow('static `upgrade');
  });

  it("does not inherit its base's name", () => {
    class Overpaid extends Paid {}
    expect([Paid, Overpaid].map((type) => new MessageType(type).name)).toEqual([
      'payment.made',
      'Overpaid',
    ]);
  });

  it('lets a class with private state store itself', () => {
    class Sealed {
      static fromJSON = (secret: string) => new Sealed(secret);
      #secret: string;
      constructor(secret: string) {
        this.#secret = secret;
      }
      toJSON() {
        return this.#secret;
      }
    }
    const type = new MessageType(Sealed);
    expect((type.read(type.write(new Sealed('x')), 1) as Sealed).toJSON()).toBe('x');
  });
});
