import { useRef, useState } from 'preact/hooks';
import type { BundleAction, FilePage } from '../protocol';
import { announce } from './announce';
import { Banner, FileText, IconButton } from './controls';
import { edit } from './host';
import { Toolbar } from './toolbar';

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
const NAMING: readonly Offer[] = [
  ['rename', 'tag', 'Rename…'],
  ['passphrase', 'key', 'Change Passphrase…'],
];
const OF_STORES: Readonly<Record<NonNullable<FilePage['store']>, readonly Offer[]>> = {
  pkcs12: [...COMMON, ...NAMING, ...TIDYING],
  java: [
    ...COMMON,
    ...NAMING,
    ['key-passphrase', 'lock', "Change a Key's Passphrase…"],
    ['sort', 'list-ordered', 'Sort into Chain Order'],
    ...TIDYING,
  ],
};

/** Gives the function that makes an edit, and what there is to say of the last: why it was refused, or what else it did. */
export function useBundleEdit(page: FilePage, index: number, select: (index: number) => void) {
  const [said, say] = useState<{ edition: number; fault?: string; notes?: readonly string[] }>();
  const latest = useRef(page.edition);
  latest.current = page.edition;
  const act = (action: BundleAction) => () => {
    say(undefined);
    edit(page.edition, { index, action }).then(
      result => {
        if (!result) return;
        // What is added may come before the selected object, which the page has followed by itself.
        if (action !== 'add') select(result.index);
        say({ edition: latest.current, notes: result.notes });
        announce(['Done.', ...result.notes].join(' '));
      },
      (error: unknown) => say({ edition: latest.current, fault: (error as Error).message }),
    );
  };
  const { fault, notes = [] } = said?.edition === page.edition ? said : {};
  const remarks = [...(fault === undefined ? [] : [fault]), ...notes].map(text => (
    <Banner severity={text === fault ? 'error' : 'info'}>
      <FileText text={text} />
    </Banner>
  ));
  return { act, remarks };
}

export function BundleBar({
  store,
  act,
}: {
  store: FilePage['store'];
  act: (action: BundleAction) => () => void;
}) {
  return (
    <Toolbar class="bundle-bar" label="Edit the bundle">
      {(store ? OF_STORES[store] : ORDERED).map(([action, icon, label]) => (
        <IconButton
          icon={icon}
          label={label}
          repeats={action === 'earlier' || action === 'later'}
          onClick={act(action)}
        />
      ))}
    </Toolbar>
  );
}
