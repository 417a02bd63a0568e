import type { Status } from '../../core/inspect/model';

const ICONS = { good: 'pass', warning: 'warning', bad: 'error' };

/** The name of a codicon. */
export const iconOf = ({ level, unconfirmed }: Pick<Status, 'level' | 'unconfirmed'>) =>
  unconfirmed ? 'circle-large-outline' : ICONS[level];
