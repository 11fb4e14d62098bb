import { Module, type DynamicModule } from '@nestjs/common';
import { APP_GUARD, APP_INTERCEPTOR, APP_PIPE } from '@nestjs/core';
import { CountriesController } from '../customers/countries.controller.js';
import { CustomersController } from '../customers/customers.controller.js';
import { ExportsController } from '../exports/exports.controller.js';
import { ImportsController } from '../imports/imports.controller.js';
import { PastImportsController } from '../imports/past-imports.controller.js';
import { OrderChangesController } from '../orders/order-changes.controller.js';
import { OrdersController } from '../orders/orders.controller.js';
import { ProductCodes } from '../products/product-codes.js';
import { ProductsController } from '../products/products.controller.js';
import { ReportsController } from '../reports/reports.controller.js';
import { SchemaPipe } from '../requests/schema.pipe.js';
import { ShipmentsController } from '../shipments/shipments.controller.js';
import { SessionGuard } from '../sign-in/session.guard.js';
import { Sessions } from '../sign-in/sessions.js';
import { SignInController } from '../sign-in/sign-in.controller.js';
import { DeskController } from '../status/desk.controller.js';
import { ProbesController } from '../status/probes.controller.js';
import { UsersController } from '../users/users.controller.js';
import { VersionInterceptor } from '../versions/version.interceptor.js';
import { ServerSettings } from './settings.js';

@Module({
  controllers: [
    SignInController,
    OrdersController,
    OrderChangesController,
    ShipmentsController,
    CustomersController,
    CountriesController,
    ProductsController,
    ReportsController,
    ImportsController,
    PastImportsController,
    ExportsController,
    UsersController,
    DeskController,
    ProbesController,
  ],
  providers: [
    Sessions,
    ProductCodes,
    { provide: APP_GUARD, useClass: SessionGuard },
    { provide: APP_INTERCEPTOR, useClass: VersionInterceptor },
    { provide: APP_PIPE, useClass: SchemaPipe },
  ],
})
export class ApiModule {
  static with(desk: DynamicModule, settings: ServerSettings): DynamicModule {
    return {
      module: ApiModule,
      imports: [desk],
      providers: [{ provide: ServerSettings, useValue: settings }],
    };
  }
}
