import { createAmbit, UnitOfWork } from 'ambit-uow';
import { memory, stubUnitOfWork } from 'ambit-uow/testing';

class Till {
  constructor(private readonly charge: (amount: number) => unknown) {}

  @UnitOfWork({ retry: 3 })
  async sell(amount: number) {
    return this.charge(amount);
  }

  @UnitOfWork({ ambit: () => undefined as any })
  async refund(amount: number) {
    return this.charge(-amount);
  }
}

describe('a method with `@UnitOfWork()`, and no Ambit', () => {
  const till = new Till((amount) => amount);

  it('runs as a plain method only while a stub is in place', async () => {
    await expect(till.sell(1)).rejects.toMatchObject({ code: 'NO_SCOPE' });
    const [outer, inner] = [stubUnitOfWork(), stubUnitOfWork()];
    inner();
    inner();
    expect([await till.sell(2), await till.refund(2)]).toEqual([2, -2]);
    outer();
    await expect(till.sell(1)).rejects.toThrow('Call `createAmbit` first');
    await expect(till.refund(1)).rejects.toMatchObject({ code: 'NO_SCOPE' });
  });

  it('gets its unit, stub or no stub, once an Ambit is open', async () => {
    const restore = stubUnitOfWork();
    const open = () => createAmbit({ databases: { main: memory({ entities: [] }) } });
    const ambit = await open();
    await expect(new Till(() => ambit.current().changes()).sell(1)).resolves.toEqual([]);
    await expect(till.refund(1)).rejects.toThrow('gave none');
    const second = await open();
    await expect(till.sell(1)).rejects.toThrow('there are several');
    await Promise.all([ambit.close(), second.close()]).finally(restore);
  });

  it('cannot be stubbed in production', () => {
    const { NODE_ENV } = process.env;
    process.env.NODE_ENV = 'production';
    try {
      expect(stubUnitOfWork).toThrow('is for tests');
    } finally {
      process.env.NODE_ENV = NODE_ENV;
    }
  });
});
