// Compiled as ESM and as CommonJS. An unused @ts-expect-error fails, so no type may be `any`.
import type { Ambit, Unit } from 'ambit-uow';
import type { Repository } from 'ambit-uow/domain';
import { memory } from 'ambit-uow/testing';
import 'ambit-uow/typeorm';
import type { EntityManager } from 'typeorm';
import { Product } from '../quickstart/product.js';

export const repository = (ambit: Ambit): Repository<Product> => ambit.repository(Product);
export const manager = (uow: Unit): EntityManager => uow.manager;

// @ts-expect-error The augmentation in /typeorm gives `manager` its type.
export const notAnyManager = (uow: Unit): number => uow.manager;
// @ts-expect-error A repository has the type of its aggregate.
export const notAnyRepository = (ambit: Ambit): Promise<number> => ambit.repository(Product).get(1);
// @ts-expect-error A function is not a number.
export const notAnyMemory: number = memory;
