import type { ReactNode } from 'react';
import type { Customer } from '../api/shapes.js';
import { CustomerFacts } from '../customers/customer-facts.js';
import { useCountryOptions } from '../customers/use-countries.js';
import { joined } from '../format/words.js';
import { Choice, Field, NOT_BLANK, Select } from '../ui/fields.js';
import { Picker } from '../ui/picker.js';
import { pathOf, type Buyer, type Details } from './buyer.js';

const KINDS = [
  [false, 'Existing customer'],
  [true, 'New customer'],
] as const;

interface Props {
  readonly buyer: Buyer;
  readonly onChange: (buyer: Buyer) => void;
}

export function CustomerStep({ buyer, onChange }: Props): ReactNode {
  return (
    <div className="stack">
      <Choice
        label="Kind of customer"
        options={KINDS}
        value={buyer.isNew}
        onChange={(isNew) => onChange({ ...buyer, isNew })}
      />
      {buyer.isNew ? (
        <NewCustomer
          details={buyer.details}
          onChange={(details) => onChange({ ...buyer, details })}
        />
      ) : (
        <>
          <Picker<Customer>
            label={buyer.existing ? 'Choose another customer' : 'Find a customer'}
            placeholder="Search by name or code"
            route="/customers"
            describe={({ id, address }) => joined(id, address.city, address.country)}
            onPick={(existing) => onChange({ ...buyer, existing })}
          />
          <div aria-live="polite" className="chosen">
            {buyer.existing && <CustomerFacts customer={buyer.existing} />}
          </div>
        </>
      )}
    </div>
  );
}

function NewCustomer(props: { details: Details; onChange: (details: Details) => void }): ReactNode {
  const { details, onChange } = props;
  const countries = useCountryOptions();
  const bind = (field: keyof Details): object => ({
    name: pathOf(field),
    value: details[field],
    onChange: (event: { target: { value: string } }) =>
      onChange({ ...details, [field]: event.target.value }),
    autoComplete: 'off',
  });
  return (
    <>
      <Field
        label="Name"
        hint="Only the name is needed. The customer is saved with the order, or not at all."
        required
        pattern={NOT_BLANK}
        {...bind('name')}
      />
      <div className="fields">
        <Field label="Contact" {...bind('contactName')} />
        <Field label="Phone" type="tel" {...bind('phone')} />
        <Field label="Street" {...bind('street')} />
        <Field label="City" {...bind('city')} />
        <Field label="Region" {...bind('region')} />
        <Field label="Postal code" {...bind('postalCode')} />
        <Select label="Country" hint={countries.hint} {...bind('country')}>
          {countries.options.map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </Select>
      </div>
    </>
  );
}
