import { at, identityOf } from '@ambit/core/internal';
import type { Step } from '../connection/step.js';
import type { Follower } from './follow-renames.js';
import { allowsOneStatement, valueIn, type Rule } from './rules.js';
import { knownShape, newShape, type Operation, type Shape } from './shape.js';

interface Node {
  operation: Follower;
  readonly waitsAt: Set<Gate>;
  readonly opens: Gate[];
  /** The first statement that it may be part of. */
  earliest: number;
}

/** One value under one rule: `waiting` may go once all of `holding` have. */
interface Gate {
  readonly rule: Rule;
  readonly holding: Set<Node>;
  readonly waiting: Node[];
}

/** Orders writes row by row, and breaks the cycles among them. */
export class WriteGraph {
  private readonly stages: (Operation[] | Step)[] = [];
  private readonly repairs: Operation[] = [];
  private readonly restores: Step[] = [];
  private readonly gates = new Map<Rule, Gate[]>();
  private readonly ready: Map<Shape, Node[]>;
  private readonly nodes: Node[];

  /** @param shapes In the order to keep where no rule says otherwise. */
  constructor(shapes: readonly Shape[], operations: readonly Follower[], rules: readonly Rule[]) {
    this.ready = new Map(shapes.map((shape) => [shape, []]));
    this.nodes = operations.map((operation) => ({
      operation,
      waitsAt: new Set(),
      opens: [],
      earliest: 0,
    }));
    for (const rule of rules) this.gates.set(rule, this.connect(rule));
    for (const node of this.nodes)
      if (node.waitsAt.size === 0) this.ready.get(node.operation.shape)?.push(node);
  }

  schedule(): (Operation[] | Step)[] {
    this.drain();
    for (const node of this.nodes) {
      while (node.waitsAt.size > 0) {
        this.breakCycle(cycleBehind(node));
        this.drain();
      }
    }
    this.emit(this.repairs);
    return [...this.stages, ...this.restores];
  }

  private connect(rule: Rule): Gate[] {
    const gates = new Map<string | undefined, Gate>();
    for (const node of this.nodes) {
      const value = valueIn(node.operation, rule.first);
      if (value === undefined) continue;
      // A row's reference to itself does not hold up its own removal, though those of others do.
      if (rule.kind === 'release-target' && value === valueIn(node.operation, rule.then)) continue;
      if (rule.kind === 'release-target' && node.operation.follows?.includes(rule.constraint))
        continue;
      let gate = gates.get(value);
      if (!gate) gates.set(value, (gate = { rule, holding: new Set(), waiting: [] }));
      gate.holding.add(node);
      node.opens.push(gate);
    }
    for (const node of gates.size > 0 ? this.nodes : []) {
      const gate = gates.get(valueIn(node.operation, rule.then));
      if (!gate || gate.holding.has(node)) continue;
      gate.waiting.push(node);
      node.waitsAt.add(gate);
    }
    return [...gates.values()];
  }

  private drain(): void {
    for (;;) {
      const queue = [...this.ready.values()].find((nodes) => nodes.length > 0);
      if (!queue) return;
      const batch: Operation[] = [];
      const later: Node[] = [];
      // The queue grows while it is read, by the rows that this statement sets free.
      for (const node of queue) {
        if (node.earliest > this.stages.length) {
          later.push(node);
          continue;
        }
        batch.push(node.operation);
        for (const gate of node.opens) this.letGo(gate, node);
      }
      this.ready.set(at(batch, 0).shape, later);
      this.stages.push(batch);
    }
  }

  private letGo(gate: Gate, holder: Node): void {
    if (!gate.holding.delete(holder) || gate.holding.size > 0) return;
    for (const node of gate.waiting) {
      if (!allowsOneStatement(gate.rule)) node.earliest = this.stages.length + 1;
      this.admit(node, gate);
    }
  }

  private admit(node: Node, gate: Gate): void {
    if (node.waitsAt.delete(gate) && node.waitsAt.size === 0)
      this.ready.get(node.operation.shape)?.push(node);
  }

  /** Lifts one rule of a cycle, for all its rows at once. Failing that, the server gets to refuse. */
  private breakCycle(cycle: readonly (readonly [Node, Gate])[]): void {
    const deferrable = cycle.find(([, { rule }]) => rule.constraint.deferrable);
    if (deferrable) return this.defer(deferrable[1].rule);
    for (const [, { rule }] of cycle) if (this.passThroughNull(rule)) return;
    const [node, gate] = at(cycle, 0);
    this.admit(node, gate);
  }

  private defer(rule: Rule): void {
    const { sql, deferred } = rule.constraint;
    if (!deferred) {
      this.stages.push({ text: `SET CONSTRAINTS ${sql} DEFERRED` });
      this.restores.push({ text: `SET CONSTRAINTS ${sql} IMMEDIATE` });
    }
    for (const gate of this.gates.get(rule) ?? [])
      for (const node of gate.waiting) this.admit(node, gate);
  }

  /** Leaves a foreign key null until its target is there, or makes it null before its row is deleted. */
  private passThroughNull(rule: Rule): boolean {
    const { table, fields } = rule.kind === 'provide-target' ? rule.then : rule.first;
    const given = fields.filter((field) => !at(table.columns, field).notNull);
    if (rule.kind === 'free-unique' || given.length === 0) return false;
    const name = `only ${given.join()}`;
    const shape = knownShape(table, 'update', name) ?? newShape(table, 'update', name, { given });
    const clearings: Operation[] = [];
    const repaired = this.repairs.length;
    for (const gate of this.gates.get(rule) ?? []) {
      for (const node of rule.kind === 'provide-target' ? gate.waiting : gate.holding) {
        const { write, values, key } = node.operation;
        if (rule.kind === 'release-target') {
          if (write.kind !== 'delete') continue;
          clearings.push({ shape, write, values: [], key });
          this.letGo(gate, node);
        } else if (node.waitsAt.has(gate) && identityOf(table.model, values) !== undefined) {
          this.repairs.push({ shape, write, values: write.after, key: write.after });
          node.operation = {
            ...node.operation,
            values: values.map((value, field) => (given.includes(field) ? null : value)),
          };
          this.admit(node, gate);
        }
      }
    }
    this.emit(clearings);
    return clearings.length > 0 || this.repairs.length > repaired;
  }

  private emit(operations: readonly Operation[]): void {
    for (const shape of new Set(operations.map((operation) => operation.shape))) {
      this.stages.push(operations.filter((operation) => operation.shape === shape));
    }
  }
}

/** Follows what a node waits for until the path meets itself, and gives that ring. */
function cycleBehind(start: Node): [Node, Gate][] {
  const path = new Map<Node, Gate>();
  let node = start;
  while (!path.has(node)) {
    const [gate] = node.waitsAt;
    path.set(node, gate as Gate);
    [node] = (gate as Gate).holding as unknown as [Node];
  }
  const steps = [...path];
  return steps.slice(steps.findIndex(([other]) => other === node));
}
