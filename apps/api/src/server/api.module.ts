import { Module } from '@nestjs/common';
import { CustomersController } from '../customers/customers.controller.js';
import { OrdersController } from '../orders/orders.controller.js';
import { ProductsController } from '../products/products.controller.js';
import { ReportsController } from '../reports/reports.controller.js';
import { WelcomeController } from '../welcome/welcome.controller.js';

@Module({
  controllers: [
    WelcomeController,
    CustomersController,
    ProductsController,
    OrdersController,
    ReportsController,
  ],
})
export class ApiModule {}
