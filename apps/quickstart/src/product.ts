import { EntitySchema } from 'typeorm';

export class Product {
  constructor(
    readonly id: string,
    public stock: number,
  ) {}

  reserve(quantity: number): void {
    if (quantity > this.stock) throw new Error(`Only ${this.stock} of ${this.id} left.`);
    this.stock -= quantity;
  }
}

export const ProductSchema = new EntitySchema<Product>({
  name: 'Product',
  target: Product,
  tableName: 'quickstart_products',
  columns: {
    id: { type: 'text', primary: true },
    stock: { type: 'int' },
  },
});
