import {
  Activity,
  ArrowUpRight,
  BookOpen,
  Building2,
  LayoutDashboard,
  LogOut,
  Menu,
  Package,
  ReceiptText,
  Upload,
  Users,
  X,
  type LucideIcon,
} from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { NavLink } from 'react-router';
import { hasCode } from '../api/problem.js';
import { useSessionCommand } from '../api/use-command.js';
import { capitalised } from '../format/words.js';
import { useInspector } from '../session/use-inspector.js';
import { useRole, useUser } from '../session/user.js';
import { Brand } from '../ui/brand.js';
import { ErrorNote } from '../ui/note.js';

export function Sidebar(): ReactNode {
  const admin = useRole('admin');
  const inspector = useInspector();
  const [open, setOpen] = useState(false);
  const page = (to: string, label: string, Icon: LucideIcon): ReactNode => (
    <NavLink to={to} onClick={() => setOpen(false)}>
      <Icon /> {label}
    </NavLink>
  );
  return (
    <header className="sidebar" data-open={open}>
      <Brand />
      <button
        type="button"
        className="icon-button menu"
        aria-label="Menu"
        aria-expanded={open}
        onClick={() => setOpen(!open)}
      >
        {open ? <X /> : <Menu />}
      </button>
      <nav aria-label="Main">
        {page('/', 'Dashboard', LayoutDashboard)}
        {page('/orders', 'Orders', ReceiptText)}
        {page('/customers', 'Customers', Building2)}
        {page('/products', 'Products', Package)}
        {admin && page('/import', 'Import', Upload)}
        {admin && page('/users', 'Users', Users)}
        <hr />
        {inspector && tool('/inspector', 'Inspector', Activity)}
        {tool('/docs', 'API reference', BookOpen)}
      </nav>
      <Account />
    </header>
  );
}

function tool(href: string, label: string, Icon: LucideIcon): ReactNode {
  return (
    <a href={href} target="_blank" rel="noreferrer">
      <Icon /> {label} <ArrowUpRight className="away" />
    </a>
  );
}

function Account(): ReactNode {
  const { name, role } = useUser();
  // Loading the page afresh leaves nothing of the session in memory.
  const leave = (): void => location.assign('/');
  const signOut = useSessionCommand(leave, (error) => {
    if (hasCode(error, 'UNAUTHENTICATED')) leave();
  });
  return (
    <div className="account">
      <ErrorNote error={signOut.error} />
      <span>
        {name} <small>{capitalised(role)}</small>
      </span>
      <button
        type="button"
        className="icon-button"
        aria-label="Sign out"
        title="Sign out"
        onClick={() => signOut.send({ method: 'DELETE', route: '/session' })}
      >
        <LogOut />
      </button>
    </div>
  );
}
