export { Inventory, type Reservation, type StockItem } from './inventory.js';
