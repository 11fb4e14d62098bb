import { failureOf } from '@ambit/testing/stores';
import { createAmbit } from 'ambit-uow';
import { postgres } from 'ambit-uow/typeorm';
import { EntitySchema } from 'typeorm';

class Parent {}
class Other {}
class Child {}
class Secretive {
  #secret = 1;
  tell() {
    return this.#secret;
  }
}

const schema = (target: any, { columns, ...rest }: any = {}) =>
  new EntitySchema({
    name: target.name,
    target,
    columns: { id: { type: 'integer', primary: true }, ...columns },
    ...rest,
  });
const toParent = { type: 'many-to-one', target: 'Parent', inverseSide: 'children' };
const toChildren = { type: 'one-to-many', target: 'Child', inverseSide: 'parent' };
const family = (down: object, up: object = {}) => [
  schema(Parent, { relations: { children: { ...toChildren, ...down } } }),
  schema(Child, { relations: { parent: { ...toParent, ...up } } }),
];
const withColumn = (odd: object) => [schema(Parent, { columns: { odd } })];

const CASES: [message: string, entities: any[]][] = [
  [
    "Parent.children has `orphanedRowAction: 'nullify'`",
    family({ cascade: true }, { orphanedRowAction: 'nullify', nullable: false }),
  ],
  [
    "Parent.children has `orphanedRowAction: 'soft-delete'`",
    family({ cascade: true, orphanedRowAction: 'soft-delete' }),
  ],
  ['Parent.odd has `onUpdate`', withColumn({ type: 'integer', onUpdate: 'now()' })],
  ['Parent.odd is a version', withColumn({ type: 'integer', version: true, update: false })],
  ['Secretive has #private members', [schema(Secretive)]],
  ['Other has no mapping', [Other]],
  ['TypeORM cannot read the entities', family({}).slice(0, 1)],
  [
    'Parent.children makes Parent own itself',
    [
      schema(Parent, {
        relations: {
          parent: toParent,
          children: { ...toChildren, target: 'Parent', cascade: true },
        },
      }),
    ],
  ],
  [
    'Parent.children owns Child, and so does Other.children',
    [
      schema(Parent, { relations: { children: { ...toChildren, cascade: true } } }),
      schema(Other, {
        relations: { children: { ...toChildren, inverseSide: 'other', cascade: true } },
      }),
      schema(Child, { relations: { parent: toParent, other: { ...toParent, target: 'Other' } } }),
    ],
  ],
];

it.each(CASES.map(([message, entities]) => ({ message, entities })))(
  'refuses at start-up, before it connects: $message',
  async ({ message, entities }) => {
    const url = () => Promise.reject(new Error('It must not connect.'));
    const error = await failureOf(
      createAmbit({ databases: { main: postgres({ url, entities }) } }),
    );
    expect(error).toMatchObject({
      code: 'UNSUPPORTED_MAPPING',
      message: expect.stringContaining(message),
    });
  },
);
