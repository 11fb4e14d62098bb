import { invalidOption } from '../api/validate-options.js';
import { AmbitError, type AmbitErrorCode } from '../base/ambit-error.js';
import { isObject } from '../base/objects.js';

export type Setter = (value: unknown, entity: object) => void;

/** What may change at a place: anything, nothing, what a function does, or what the inner rules say. */
export type Rule = true | undefined | Setter | { readonly [name: string]: Rule };

const MAX_DEPTH = 100;

/** A place in the data that is merged, and the rule there. */
export class Place {
  private constructor(
    private readonly aggregate: string,
    private readonly path: readonly (string | number)[],
    readonly rule: Rule,
    /** The names that have rules beside this one. */
    private readonly allowed: readonly string[],
  ) {}

  static root(aggregate: string, rules: unknown): Place {
    if (rules !== undefined && (!isObject(rules) || Array.isArray(rules)))
      throw invalidOption('rules', rules, 'an object such as { name: true }');
    return new Place(aggregate, [], (rules as Rule) ?? true, []);
  }

  /** The place of a property, by its dotted path. */
  at(name: string): Place {
    return name.split('.').reduce((place: Place, step) => place.step(step), this);
  }

  item(index: number): Place {
    return new Place(this.aggregate, [...this.path, index], this.rule, this.allowed);
  }

  /** Throws unless a rule lets this place change. */
  allowChange(): void {
    if (this.rule) return;
    throw this.invalid(`cannot be changed. These can: ${this.allowed.join(', ') || 'none'}`);
  }

  invalid(problem: string, cause?: unknown, code: AmbitErrorCode = 'INVALID_VALUE'): AmbitError {
    const { aggregate, path } = this;
    const steps = path.map((step) =>
      typeof step === 'number' ? `[${step}]` : `.${step.slice(0, 80)}`,
    );
    const message = `${aggregate}${steps.join('')} ${problem}.`;
    return new AmbitError(code, message, { aggregate, cause, issues: [{ path, message }] });
  }

  private step(name: string): Place {
    const { aggregate, rule } = this;
    const path = [...this.path, name];
    if (path.length > MAX_DEPTH)
      throw this.invalid(`is circular, or over ${MAX_DEPTH} levels deep`);
    if (rule === true || !rule) return new Place(aggregate, path, rule, this.allowed);
    if (typeof rule !== 'object')
      throw invalidOption(`rules.${this.path.join('.')}`, rule, 'true, or an object of rules');
    const inner = Object.hasOwn(rule, name) ? rule[name] : undefined;
    const allowed = Object.keys(rule).filter((other) => rule[other]);
    return new Place(aggregate, path, inner, allowed);
  }
}
