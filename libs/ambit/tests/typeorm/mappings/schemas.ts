import { EntitySchema, type EntitySchemaOptions } from 'typeorm';

export const id = { type: 'integer', primary: true } as const;
export const text = { type: 'text', nullable: true } as const;

/** A list of entities, and a function that adds a class to it. */
export function schemas() {
  const entities: EntitySchema<any>[] = [];
  const mapped = (name: string, options: Omit<EntitySchemaOptions<any>, 'name'>) => {
    const { [name]: target } = {
      [name]: class {
        [property: string]: any;
        constructor(values: object) {
          Object.assign(this, values);
        }
      },
    };
    entities.push(new EntitySchema({ name, target, ...options }));
    return target;
  };
  /** A root with `items`, and their class, which has `owner`. */
  const family = (name: string, { down = {}, up = {}, root = {}, item = {}, below = {} }: any) => [
    mapped(name, {
      columns: { id, ...root },
      relations: {
        items: {
          type: 'one-to-many',
          target: `${name}Item`,
          inverseSide: 'owner',
          cascade: true,
          ...down,
        },
      },
    }),
    mapped(`${name}Item`, {
      columns: { id, ...item },
      relations: {
        owner: {
          type: 'many-to-one',
          target: name,
          inverseSide: 'items',
          joinColumn: { name: 'owner_id' },
          ...up,
        },
        ...below,
      },
    }),
  ];
  return { entities, mapped, family };
}
