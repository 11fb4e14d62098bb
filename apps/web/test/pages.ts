import type { Locator, Page } from 'playwright-core';

export function press(within: Page | Locator, name: string) {
  return within.getByRole('button', { name, exact: true }).click();
}

export function follow(within: Page | Locator, name: string) {
  return within.getByRole('link', { name, exact: true }).click();
}

export async function pick(page: Page, label: string, name: string) {
  await page.getByRole('combobox', { name: label }).fill(name);
  await page.locator('[role=listbox][aria-busy=false]').getByText(name, { exact: true }).click();
}

export async function signIn(within: Page | Locator, email: string, password: string) {
  await within.getByLabel('Email').fill(email);
  await within.getByLabel('Password').fill(password);
  await press(within, 'Sign in');
}

/** Fills in the wizard for a new customer, and stops on its second step. */
export async function draft(page: Page, customer: string, lines: Record<string, string>) {
  await page.getByLabel('New customer').check();
  await page.getByLabel('Name', { exact: true }).fill(customer);
  await page.getByLabel('Country').selectOption('United Kingdom');
  await press(page, 'Continue');
  for (const [product, quantity] of Object.entries(lines)) {
    await pick(page, 'Add a product', product);
    await page.getByLabel(`Quantity of ${product}`).fill(quantity);
  }
}

export function card(page: Page, name: string) {
  return page.getByRole('region', { name, exact: true });
}

/** The text of an element, on one line, once it has `awaited` in it. */
export async function textOf(locator: Locator, awaited: string | RegExp = /\S/) {
  const text = await locator.filter({ hasText: awaited }).innerText();
  return text.replace(/\s+/g, ' ').trim();
}

export function receiptOf(page: Page, awaited: string) {
  return textOf(page.getByRole('status', { name: 'Receipt' }), awaited);
}

/** Tells the page that the user has come back to its tab. */
export function returnTo(page: Page) {
  return page.evaluate('dispatchEvent(new Event("visibilitychange"))');
}
