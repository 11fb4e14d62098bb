/** Changes to the schema that defeat one safeguard each. The desk itself has no such switch. */
export const SAFEGUARDS = {
  // A version that never moves passes every check.
  'version-check': `
    create function keep_version() returns trigger language plpgsql as
      $$ begin new.version := old.version; return new; end $$;
    create trigger keep_version before update on inventory.products
      for each row execute function keep_version()`,
  inbox: 'create rule forget as on insert to ambit.inbox do instead nothing',
};

export type Safeguard = keyof typeof SAFEGUARDS;

export function isSafeguard(name: string): name is Safeguard {
  return Object.hasOwn(SAFEGUARDS, name);
}
