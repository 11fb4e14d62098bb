import { useEffect, type ReactNode } from 'react';
import { Link } from 'react-router';
import { Page } from '../ui/page.js';

/**
 * For an address that the desk serves itself, such as an export. The web app is sent in its place
 * only to ask for a sign-in. A download leaves this page on the screen.
 */
export function ReopenPage(): ReactNode {
  useEffect(() => location.reload(), []);
  return (
    <Page title="You are signed in" lead="What you asked for now opens, or goes to your downloads.">
      <p>
        <Link to="/orders">Go to the orders</Link>
      </p>
    </Page>
  );
}
