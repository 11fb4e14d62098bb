import type { ReactNode } from 'react';
import logo from './logo.svg';

export function Brand(): ReactNode {
  return (
    <div className="brand">
      <img src={logo} alt="" width={32} height={32} />
      <span>
        Order desk <small>built on Ambit</small>
      </span>
    </div>
  );
}
