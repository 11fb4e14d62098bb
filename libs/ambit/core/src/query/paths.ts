import { invalidOption } from '../api/validate-options.js';
import { show } from '../base/show.js';
import type { EntityModel } from '../model/model.js';
import { relationsOf, targetOf } from '../model/relation.js';
import { invalidQuery } from './invalid-query.js';

const MAX_DEPTH = 8;
const MAX_RELATIONS = 64;

/** A relation to load, with those to load from its entities. */
export interface PathStep {
  readonly name: string;
  readonly below: PathStep[];
}

/** Checks dotted paths against a model, and merges them into a tree. */
export function stepsOf(model: EntityModel, paths: unknown): PathStep[] {
  if (!Array.isArray(paths) || [...paths].some((path) => typeof path !== 'string'))
    throw invalidOption('include', paths, "an array of paths, such as ['lines.product']");
  const top: PathStep[] = [];
  let count = 0;
  for (const path of paths as string[]) {
    let [holder, steps, rest] = [model, top, `${path}.`];
    for (let depth = 0; rest; depth++) {
      if (depth === MAX_DEPTH) throw tooMuch(path, `a path can cross ${MAX_DEPTH} relations`);
      const relation = relationsOf(holder).find(({ name }) => rest.startsWith(`${name}.`));
      if (!relation) throw unknownRelation(path, holder, rest.slice(0, rest.indexOf('.')));
      const { name } = relation;
      let step = steps.find((other) => other.name === name);
      if (!step) {
        if (++count > MAX_RELATIONS)
          throw tooMuch(path, `one call can load ${MAX_RELATIONS} relations`);
        steps.push((step = { name, below: [] }));
      }
      [holder, steps, rest] = [targetOf(relation), step.below, rest.slice(name.length + 1)];
    }
  }
  return top;
}

function tooMuch(path: string, limit: string): Error {
  return invalidQuery(`Cannot include ${show(path)}: ${limit}. Load the rest with \`uow.load\`.`);
}

function unknownRelation(path: string, holder: EntityModel, name: string): Error {
  const names = [...new Set(relationsOf(holder).map((relation) => relation.name))];
  return invalidQuery(
    `Cannot include ${show(path)}: ${holder.name} has no relation ${show(name)}. ` +
      `It has ${names.join(', ') || 'none'}.`,
  );
}
