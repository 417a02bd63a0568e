import { test } from 'vitest';
import { LIMITS, tryBothSides } from './cases';

test.each(Object.entries(LIMITS).filter(([, { isHeavy }]) => !isHeavy))('the limit on %s', (_, row) =>
  tryBothSides(row),
);
