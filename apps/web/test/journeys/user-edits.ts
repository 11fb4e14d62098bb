import type { Desk } from '../desk.js';
import { press, receiptOf, textOf } from '../pages.js';

export function userEdits(desk: Desk) {
  async function edit(name: string) {
    const email = `${name.toLowerCase()}@example.com`;
    const { user } = await desk.api('POST', '/users', { email, name, role: 'clerk' });
    const page = await desk.open('/users');
    const sent: unknown[] = [];
    page.on('request', (request) => {
      if (request.method() === 'PATCH')
        sent.push([request.headers()['if-match'], request.postDataJSON()]);
    });
    await press(page, `Edit ${name}`);
    const stored = async () =>
      (await desk.api('GET', '/users?limit=100')).items.find(({ id }) => id === user.id);
    return { page, sent, stored, route: `/users/${user.id}` };
  }

  it('leaves a user disabled when the second saves a new name', async () => {
    const { page, sent, stored, route } = await edit('Avery');
    await page.getByLabel('Name').fill('Avery Stone');
    await desk.api('PATCH', route, { disabled: true, name: 'Avery Hill' });

    await press(page, 'Save');
    expect(await textOf(page.getByRole('alert'))).toContain(
      'Name: Avery → Avery Hill. Saving replaces that with yours, Avery Stone. Access: Enabled → Disabled',
    );
    expect(await stored()).toMatchObject({ name: 'Avery Hill' });

    await press(page, 'Save');
    await receiptOf(page, 'Avery Stone saved');
    expect(await stored()).toMatchObject({ name: 'Avery Stone', disabled: true });
    expect(sent).toEqual([
      ['"1"', { name: 'Avery Stone' }],
      ['"2"', { name: 'Avery Stone' }],
    ]);
  });

  it('goes ahead if the newer version differs in nothing that the form shows', async () => {
    const { page, stored, route } = await edit('Blake');
    await page.getByLabel('Access').selectOption('Disabled');
    await desk.api('POST', `${route}/link`, {});
    await press(page, 'Save');
    await receiptOf(page, 'Blake saved');
    expect(await stored()).toMatchObject({ disabled: true, version: 3 });
  });

  it('sends nothing if nothing was changed', async () => {
    const { page, sent } = await edit('Casey');
    await page.getByLabel('Role').selectOption('viewer');
    await page.getByLabel('Role').selectOption('clerk');
    await press(page, 'Save');
    await receiptOf(page, 'nothing to save');
    expect(sent).toEqual([]);
  });
}
