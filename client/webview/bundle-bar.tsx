import { useState } from 'preact/hooks';
import type { BundleAction } from '../protocol';
import { FileText, IconButton } from './controls';
import { edit } from './host';

type Offer = readonly [action: BundleAction, icon: string, label: string];

const COMMON: readonly Offer[] = [
  ['add', 'add', 'Add from a File…'],
  ['remove', 'trash', 'Remove'],
];
const TIDYING: readonly Offer[] = [
  ['drop-repeats', 'fold', 'Drop Duplicates'],
  ['drop-expired', 'history', 'Drop Expired'],
  ['split', 'split-horizontal', 'Split into Files'],
];
const ORDERED: readonly Offer[] = [
  ...COMMON,
  ['earlier', 'arrow-up', 'Move Earlier'],
  ['later', 'arrow-down', 'Move Later'],
  ['sort', 'list-ordered', 'Sort into Chain Order'],
  ...TIDYING,
];
const PKCS12: readonly Offer[] = [
  ...COMMON,
  ['rename', 'tag', 'Rename…'],
  ['passphrase', 'key', 'Change Passphrase…'],
  ...TIDYING,
];

/** Gives the function that makes an edit, and why the last was refused. */
export function useBundleEdit(index: number, select: (index: number) => void) {
  const [fault, setFault] = useState('');
  const act = (action: BundleAction) => () => {
    setFault('');
    edit({ index, action }).then(
      result => result && select(result.index),
      (error: unknown) => setFault((error as Error).message),
    );
  };
  return {
    act,
    fault: fault && (
      <p class="fault" role="alert">
        <FileText text={fault} />
      </p>
    ),
  };
}

export function BundleBar({
  index,
  isPkcs12,
  select,
}: {
  index: number;
  isPkcs12: boolean;
  select: (index: number) => void;
}) {
  const { act, fault } = useBundleEdit(index, select);
  return (
    <div class="bundle-bar">
      <div role="toolbar" aria-label="Edit the bundle">
        {(isPkcs12 ? PKCS12 : ORDERED).map(([action, icon, label]) => (
          <IconButton icon={icon} label={label} onClick={act(action)} />
        ))}
      </div>
      {fault}
    </div>
  );
}
