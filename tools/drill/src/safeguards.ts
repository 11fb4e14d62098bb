/** Changes to the schema that defeat one safeguard each. The desk itself has no such switch. */
export const SAFEGUARDS = {
  // No schema can turn off both the version check and the column check, so this loses updates as they would.
  'version-check': `
    create function lose_update() returns trigger language plpgsql as
      $$ begin old.version := new.version; return old; end $$;
    create trigger lose_update before update on inventory.products
      for each row when (new.version % 5 = 0) execute function lose_update()`,
  inbox: 'create rule forget as on insert to ambit.inbox do instead nothing',
};

export type Safeguard = keyof typeof SAFEGUARDS;

export function isSafeguard(name: string): name is Safeguard {
  return Object.hasOwn(SAFEGUARDS, name);
}
