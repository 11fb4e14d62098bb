import { describeOnServer } from '@tools/postgres';
import { ask, newDatabase, Note, NOTES, open } from './notes.js';

describeOnServer('a database per tenant', () => {
  it("readies each tenant's database at first use, and keeps their rows apart", async () => {
    const urls = { a: await newDatabase(), b: await newDatabase() };
    const { ambit, notes } = await open({ url: async (tenant) => urls[tenant], synchronize: true });
    await Promise.all(
      ['a', 'b'].map((tenant) =>
        ambit.request(() => ambit.run(() => notes.add(new Note(1, tenant))), { tenant }),
      ),
    );
    expect(await ask(urls.a, 'select text from notes')).toEqual([{ text: 'a' }]);
    expect(await ask(urls.b, 'select text from notes')).toEqual([{ text: 'b' }]);
    await expect(ambit.run(() => notes.get(1))).rejects.toMatchObject({ code: 'NO_TENANT' });
  });

  it("refuses to attach an object from another tenant's database", async () => {
    const url = await newDatabase(`${NOTES}; insert into notes values (1, 'a')`);
    const { ambit, notes } = await open({ url: () => url });
    const as = (tenant, work) => ambit.request(() => ambit.run(work), { tenant });
    const note = await as('a', () => notes.get(1));
    await expect(as('b', (uow) => uow.attach(note))).rejects.toMatchObject({
      code: 'WRONG_TENANT',
    });
    await as('a', (uow) => uow.attach(note));
  });

  it('tries again for a tenant whose database could not be opened', async () => {
    const real = await newDatabase(NOTES);
    const urls = [`${real}_missing`, real];
    const { ambit, notes } = await open({ url: () => urls.shift() });
    const find = () => ambit.request(() => ambit.read(() => notes.find(1)), { tenant: 'a' });
    await expect(find()).rejects.toMatchObject({ code: 'CONNECTION' });
    expect(await find()).toBeUndefined();
  });

  it('serves 1,000 tenants with at most 20 pools open', async () => {
    const url = await newDatabase(NOTES);
    const clients = new Set();
    let most = 0;
    const onConnect = (client) => {
      most = Math.max(most, clients.add(client).size);
      const end = client.end.bind(client);
      client.end = (...args) => (clients.delete(client), end(...args));
    };
    const { ambit } = await open({
      url: (tenant) => `${url}?application_name=${tenant}`,
      poolSize: 1,
      maxPools: 20,
      poolTimeout: 60_000,
      connection: { onConnect },
    });
    const tenants = Array.from({ length: 1_000 }, (_, n) => `tenant_${n}`).values();
    const write = (uow) =>
      uow.sql("insert into notes values ($1, current_setting('application_name'))", [
        uow.tenant.slice(7),
      ]);
    await Promise.all(
      Array.from({ length: 40 }, async () => {
        for (const tenant of tenants) await ambit.request(() => ambit.run(write), { tenant });
      }),
    );
    expect(await ask(url, "select count(*)::int from notes where text = 'tenant_' || id")).toEqual([
      { count: 1_000 },
    ]);
    expect(most).toBe(20);
    await ambit.close();
    expect(clients.size).toBe(0);
  }, 180_000);
});
