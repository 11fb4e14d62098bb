import { mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createAmbit } from 'ambit-uow';
import { memory } from 'ambit-uow/testing';
import { Shipment } from '@desk/shipping/domain';
import { shippingEntities } from '../mappings/entities.js';
import { LabelFiles } from './label-files.js';

describe('LabelFiles', () => {
  let ambit, shipments, folder, labels;
  const files = () => readdirSync(folder);
  const ship = (through = labels) => {
    shipments.add(Shipment.prepare('A1'));
    return through.add('To the café');
  };

  beforeEach(async () => {
    ambit = await createAmbit({ databases: { main: memory({ entities: shippingEntities }) } });
    shipments = ambit.repository(Shipment);
    folder = mkdtempSync(join(tmpdir(), 'labels-'));
    labels = new LabelFiles(ambit, { labels: folder, carriers: new Map() });
  });
  afterEach(() => rmSync(folder, { recursive: true }));

  it('stages a label before the commit, and renames it after', async () => {
    let beforeCommit;
    const id = await ambit.run((uow) => {
      const added = ship();
      uow.enlist({ prepare: () => (beforeCommit = files()) });
      return added;
    });
    expect([beforeCommit, files()]).toEqual([[`${id}.staged`], [`${id}.txt`]]);
    expect(await labels.read(id)).toBe('To the café');
  });

  it('leaves no file when the database refuses the commit', async () => {
    const id = await ambit.run(() => ship());
    await expect(ambit.run(() => ship())).rejects.toMatchObject({ code: 'CONSTRAINT' });
    expect(files()).toEqual([`${id}.txt`]);
  });

  it('rolls the database back when the file cannot be written', async () => {
    writeFileSync(join(folder, 'file'), '');
    const blocked = new LabelFiles(ambit, {
      labels: join(folder, 'file', 'labels'),
      carriers: new Map(),
    });
    await expect(ambit.run(() => ship(blocked))).rejects.toThrow('ENOTDIR');
    expect(await ambit.read(() => shipments.count())).toBe(0);
  });

  it('finishes a rename that a crash cut off, when the label is read', async () => {
    const id = await ambit.run(() => ship());
    renameSync(join(folder, `${id}.txt`), join(folder, `${id}.staged`));
    expect(await labels.read(id)).toBe('To the café');
    expect(files()).toEqual([`${id}.txt`]);
  });

  it('has no label for a file that was removed', async () => {
    expect(await labels.read(crypto.randomUUID())).toBeUndefined();
  });
});
