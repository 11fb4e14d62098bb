import { applyPatch } from './patch.js';

class Address {
  constructor(
    readonly city: string | null,
    readonly country: string,
  ) {
    Object.freeze(this);
  }
}

const customer = () => ({
  name: 'Ada',
  phone: '1',
  admin: false,
  address: new Address('Leeds', 'UK'),
});
const rules = { name: true, phone: true, address: { city: true } };

it('tells absent from null', () => {
  const target = customer();
  applyPatch(target, { name: undefined, phone: null }, rules);
  expect(target).toEqual({ ...customer(), phone: null });
});

it('replaces an embedded value with a copy of its class', () => {
  const target = customer();
  const before = target.address;
  applyPatch(target, { address: { city: null } }, rules);
  expect(target.address).toStrictEqual(new Address(null, 'UK'));
  expect([before.city, Object.isFrozen(target.address)]).toEqual(['Leeds', true]);
});

it('hands a value to its function instead', () => {
  const target = customer();
  const given = [];
  applyPatch(
    target,
    { phone: null },
    { phone: (value) => given.push(value), name: () => given.push(0) },
  );
  expect([given, target.phone]).toEqual([[null], '1']);
});

it.each([
  ['{ "name": "Bo", "admin": true }', 'admin cannot be changed. These can: name, phone, address.'],
  ['{ "name": "Bo", "address": { "country": "SE" } }', 'address.country cannot be changed'],
  ['{ "name": "Bo", "address": null }', 'address must be an object'],
  ['{ "name": "Bo", "__proto__": { "admin": true } }', '__proto__ cannot be changed'],
  ['{ "name": "Bo", "constructor": 1 }', 'constructor cannot be changed'],
  ['[]', 'A patch must be an object'],
])('refuses %s, and changes nothing', (json, message) => {
  const target = customer();
  expect(() => applyPatch(target, JSON.parse(json), rules)).toThrow(message);
  expect(target).toStrictEqual(customer());
});
