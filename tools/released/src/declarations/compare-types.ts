import ts from 'typescript';
import type { Pair } from '../pair.js';
import type { Call, Shape, Shapes } from './shapes.js';

/** Whether a program gives a value to the package, gets it, or may do either. */
type Flow = 'given' | 'got' | 'either';

const OPPOSITE = { given: 'got', got: 'given', either: 'either' } as const;

const { TypeFlags } = ts;
const STRUCTURED = TypeFlags.Object | TypeFlags.Intersection;
const PRIMITIVE =
  TypeFlags.String |
  TypeFlags.Number |
  TypeFlags.BigInt |
  TypeFlags.Literal |
  TypeFlags.ESSymbol |
  TypeFlags.Null |
  TypeFlags.Undefined;

/**
 * Walks a released type beside today's, and finds what a program could use and now cannot.
 * Assignability would not do: a type whose optional member is renamed is still assignable.
 * Each finding starts with its path from the type, such as `(#1).retry is gone`.
 */
export class TypeComparison {
  private readonly ids = new Map<unknown, number>();
  private readonly findings = new Map<string, string[]>();

  constructor(private readonly shapes: Pair<Shapes>) {}

  losses(released: ts.Type, today: ts.Type, flow: Flow = 'got'): string[] {
    const candidates = this.shapes.today.alternativesOf(today);
    // Today's type takes anything, or depends on the program's own types.
    if (candidates.length > 0 && !candidates.some(({ flags }) => flags & (STRUCTURED | PRIMITIVE)))
      return [];
    return this.shapes.released.alternativesOf(released).flatMap((each) => {
      if (each.flags & PRIMITIVE) return this.primitiveLosses(each, candidates, flow);
      return each.flags & STRUCTURED ? this.leastLosses(each, candidates, flow) : [];
    });
  }

  private primitiveLosses(type: ts.Type, candidates: readonly ts.Type[], flow: Flow): string[] {
    const { released, today } = this.shapes;
    if (flow !== 'given' && type.flags & (TypeFlags.Null | TypeFlags.Undefined)) return [];
    const names = [released.show(type), released.show(released.widened(type))];
    return candidates.some((each) => names.includes(today.show(each)))
      ? []
      : [` can no longer be ${names[0]}`];
  }

  /** Compares with those of today's alternatives that share the most names with it. */
  private leastLosses(type: ts.Type, candidates: readonly ts.Type[], flow: Flow): string[] {
    const { released, today } = this.shapes;
    const shape = released.shapeOf(type);
    const structured = candidates.filter(({ flags }) => flags & STRUCTURED);
    const gaps = structured.map((each) => gapBetween(shape, today.shapeOf(each)));
    const [least] = structured
      .filter((_, at) => gaps[at] === Math.min(...gaps))
      .map((each) => this.once(type, each, flow))
      .sort((a, b) => a.length - b.length);
    return least ?? [` can no longer be ${released.show(type)}`];
  }

  private once(before: ts.Type, now: ts.Type, flow: Flow): string[] {
    const { released, today } = this.shapes;
    const key = [
      this.idOf(released.identityOf(before)),
      this.idOf(today.identityOf(now)),
      flow,
    ].join();
    if (!this.findings.has(key)) {
      // A type may contain itself.
      this.findings.set(key, []);
      const all = this.shapeLosses(released.shapeOf(before), today.shapeOf(now), flow);
      this.findings.set(key, shortest(all));
    }
    return this.findings.get(key) ?? [];
  }

  private shapeLosses(before: Shape, now: Shape, passed: Flow): string[] {
    // Programs write plain data themselves. What has methods, such as an Ambit, they may only hand back.
    const hasMethods = [...before.members.values()].some((each) => each.method && each.required);
    const flow = passed === 'given' && hasMethods ? 'either' : passed;
    return [
      ...[...before.members].flatMap(([name, { type }]) => {
        const member = now.members.get(name);
        return under(`.${name}`, member ? this.losses(type, member.type, flow) : [' is gone']);
      }),
      ...[...now.members].flatMap(([name, { required, abstract }]) => {
        const member = before.members.get(name);
        if (abstract && !member?.abstract) return `.${name} is a new abstract member`;
        return flow === 'given' && required && !member?.required ? `.${name} is now required` : [];
      }),
      ...before.calls.flatMap((call) => {
        const overloads = now.calls.map((each) => this.callLosses(call, each, flow));
        return overloads.sort((a, b) => a.length - b.length)[0] ?? ' can no longer be called';
      }),
      ...before.contents.flatMap((type, at) => {
        const content = now.contents[at];
        return content ? under('[]', this.losses(type, content, flow)) : [];
      }),
    ];
  }

  private callLosses(before: Call, now: Call, flow: Flow): string[] {
    return [
      ...(flow === 'got' && now.required > before.required
        ? [`(#${now.required}) is now required`]
        : []),
      ...before.parameters.flatMap((type, at) => {
        const parameter = now.parameters[at];
        return under(
          `(#${at + 1})`,
          parameter ? this.losses(type, parameter, OPPOSITE[flow]) : [' is gone'],
        );
      }),
      ...under('()', this.losses(before.result, now.result, flow)),
    ];
  }

  private idOf(identity: unknown): number {
    if (!this.ids.has(identity)) this.ids.set(identity, this.ids.size);
    return this.ids.get(identity) as number;
  }
}

function gapBetween(before: Shape, now: Shape): number {
  const missing = [...before.members.keys()].filter((name) => !now.members.has(name));
  return (
    missing.length +
    Number(before.calls.length > 0 && now.calls.length === 0) +
    Math.abs(before.contents.length - now.contents.length)
  );
}

function under(step: string, findings: readonly string[]): string[] {
  return findings.map((finding) => step + finding);
}

/** One change is reached by many paths. This keeps the shortest. */
export function shortest(findings: readonly string[]): string[] {
  const byEnd = new Map<string, string>();
  for (const finding of findings.toSorted((a, b) => b.length - a.length)) {
    byEnd.set(finding.slice(finding.lastIndexOf('.') + 1), finding);
  }
  return [...byEnd.values()];
}
