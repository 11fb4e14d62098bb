import { useEffect, useRef, type ReactNode } from 'react';
import { Outlet, ScrollRestoration, useLocation } from 'react-router';
import { Receipts } from '../ui/receipts.js';
import { Sidebar } from './sidebar.js';

export function Shell(): ReactNode {
  const { pathname } = useLocation();
  const main = useRef<HTMLElement>(null);
  const shown = useRef(pathname);
  useEffect(() => {
    // No page loads, so nothing else tells the keyboard and screen readers that it changed.
    if (shown.current !== pathname) main.current?.focus({ preventScroll: true });
    shown.current = pathname;
  }, [pathname]);

  return (
    <Receipts>
      <div className="shell">
        <button type="button" className="button skip" onClick={() => main.current?.focus()}>
          Skip to the page
        </button>
        <Sidebar />
        <main ref={main} tabIndex={-1}>
          <Outlet key={pathname} />
        </main>
      </div>
      <ScrollRestoration />
    </Receipts>
  );
}
