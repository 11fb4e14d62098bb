import { CreateSales } from './create-sales.js';

/** The migrations of sales. One that has been released is never edited. */
export const salesMigrations = [CreateSales];
