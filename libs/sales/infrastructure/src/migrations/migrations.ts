import { CreateSales } from './create-sales.js';
import { FoldCustomerNames } from './fold-customer-names.js';

/** The migrations of sales. One that has been released is never edited. */
export const salesMigrations = [CreateSales, FoldCustomerNames];
