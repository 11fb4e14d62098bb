import type { Browser, BrowserContext, BrowserContextOptions } from 'playwright-core';
import { launchChromium } from './chromium.js';
import { startDesk } from './desk-process.js';
import { press } from './pages.js';

export const ADMIN = {
  name: 'First Admin',
  email: 'admin@example.com',
  password: 'a long password',
};

/** One desk and one browser for all tests. Each test adds the records that it needs. */
export class Desk {
  url = '';
  setupLink = '';
  /** The browser profile in which the admin is signed in. */
  admin!: BrowserContext;
  private browser?: Browser;
  private process?: Awaited<ReturnType<typeof startDesk>>;
  private faults: string[] = [];
  private serial = 0;

  async start() {
    this.process = await startDesk();
    this.setupLink = await this.process.link;
    this.url = new URL(this.setupLink).origin;
    this.browser = await launchChromium();
    this.admin = await this.profile();

    const page = await this.open(this.setupLink);
    await page.getByLabel('Your name').fill(ADMIN.name);
    await page.getByLabel('Email').fill(ADMIN.email);
    await page.getByLabel('Password').fill(ADMIN.password);
    await press(page, 'Open the desk');
    await page.getByRole('heading', { name: 'Dashboard' }).waitFor();
  }

  get databaseUrl() {
    return this.process!.databaseUrl;
  }

  async stop() {
    await this.browser?.close();
    await this.process?.stop();
  }

  /** Closes what a test opened. Gives what its pages did that no page may do. */
  async tidy() {
    for (const profile of this.browser?.contexts() ?? []) {
      if (profile === this.admin) await Promise.all(profile.pages().map((page) => page.close()));
      else await profile.close();
    }
    return this.faults.splice(0);
  }

  /** A browser profile with no cookies. */
  async profile(options: BrowserContextOptions = {}) {
    const profile = await this.browser!.newContext({ baseURL: this.url, ...options });
    profile.setDefaultTimeout(20_000);
    profile.on('weberror', (fault) => this.faults.push(`Uncaught: ${fault.error().stack}`));
    profile.on('console', (message) => {
      if (/Content.Security.Policy/i.test(message.text())) this.faults.push(message.text());
    });
    profile.on('request', (request) => {
      if (!request.url().startsWith(this.url)) this.faults.push(`Left the desk: ${request.url()}`);
    });
    return profile;
  }

  async open(path: string, profile = this.admin) {
    const page = await profile.newPage();
    await page.goto(path);
    return page;
  }

  /** Calls the API as the admin. */
  async api(method: string, route: string, data?: object) {
    const response = await this.admin.request.fetch(`/v2${route}`, { method, data });
    if (!response.ok()) throw new Error(`${method} ${route}: ${await response.text()}`);
    return response.json();
  }

  addProduct(name: string, unitPrice = '10', stock = 100, reorderLevel = 0) {
    const id = `P-${++this.serial}`;
    return this.api('POST', '/products', { id, name, unitPrice, stock, reorderLevel });
  }

  async stockOf(product: { id: string }) {
    return (await this.api('GET', `/products/${product.id}`)).stock;
  }

  /** An order for two of each product. */
  addOrder(customer: string, products: { id: string }[]) {
    const lines = products.map(({ id }) => ({ productId: id, quantity: 2 }));
    return this.api('POST', '/orders', { newCustomer: { name: customer }, lines });
  }

  /** A profile in which a new user is signed in. */
  async signedIn(role: string, options?: BrowserContextOptions) {
    const email = `user-${++this.serial}@example.com`;
    const { user, link } = await this.api('POST', '/users', { email, name: `A ${role}`, role });
    const profile = await this.profile(options);
    const data = { token: link.split('#')[1], password: ADMIN.password };
    await profile.request.post('/v2/password', { data, failOnStatusCode: true });
    return { profile, user };
  }
}
