import { createBrowserRouter } from 'react-router';
import { AmendPage } from '../amend/amend-page.js';
import { CustomerPage } from '../customers/customer-page.js';
import { CustomersPage } from '../customers/customers-page.js';
import { DashboardPage } from '../dashboard/dashboard-page.js';
import { ImportPage } from '../import/import-page.js';
import { NewOrderPage } from '../new-order/new-order-page.js';
import { OrderPage } from '../order/order-page.js';
import { OrdersPage } from '../orders/orders-page.js';
import { ProductPage } from '../products/product-page.js';
import { ProductsPage } from '../products/products-page.js';
import { PasswordPage, SetupPage } from '../session/link-pages.js';
import { ReopenPage } from '../session/reopen-page.js';
import { SessionGate } from '../session/session-gate.js';
import { UsersPage } from '../users/users-page.js';
import { CrashPage, NotFoundPage, RequireRole } from './dead-ends.js';
import { Shell } from './shell.js';

const pages = [
  { index: true, Component: DashboardPage },
  { path: 'orders', Component: OrdersPage },
  { path: 'orders/:id', Component: OrderPage },
  { path: 'customers', Component: CustomersPage },
  { path: 'customers/:id', Component: CustomerPage },
  { path: 'products', Component: ProductsPage },
  { path: 'products/:id', Component: ProductPage },
  { path: 'v1/*', Component: ReopenPage },
  { path: 'v2/*', Component: ReopenPage },
  {
    element: <RequireRole role="clerk" />,
    children: [
      { path: 'new-order', Component: NewOrderPage },
      { path: 'orders/:id/amend', Component: AmendPage },
    ],
  },
  {
    element: <RequireRole role="admin" />,
    children: [
      { path: 'import', Component: ImportPage },
      { path: 'users', Component: UsersPage },
      { path: 'inspector/*', Component: ReopenPage },
    ],
  },
  { path: '*', Component: NotFoundPage },
];

export const router = createBrowserRouter([
  {
    ErrorBoundary: CrashPage,
    children: [
      { path: 'setup', Component: SetupPage },
      { path: 'password', Component: PasswordPage },
      {
        element: (
          <SessionGate>
            <Shell />
          </SessionGate>
        ),
        children: pages,
      },
    ],
  },
]);
