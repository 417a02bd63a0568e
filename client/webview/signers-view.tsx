import type { Surroundings } from '../protocol';
import { Button } from './controls';
import { StatusLine } from './heading';
import { inBrowser, send } from './host';

const FACTS = [
  ['signer', 'Signed by'],
  ['content', 'Content'],
  ['trust', 'Trust'],
  ['stamp', 'Time stamp'],
] as const;

/** The three facts about each signer of a message, and its time stamp if it has one. */
export function SignersView({ signers, source }: NonNullable<Surroundings['message']>) {
  const isIntact = signers.every(({ content }) => content.level === 'good');
  return (
    <section class="signers" aria-label="Signers">
      {signers.map(facts => (
        <dl>
          {FACTS.map(
            ([name, title]) =>
              facts[name] && (
                <>
                  <dt class="note">{title}</dt>
                  <dd>
                    <StatusLine status={facts[name]} />
                  </dd>
                </>
              ),
          )}
        </dl>
      ))}
      {source === 'file' && (
        <Button icon="go-to-file" primary={!isIntact} onClick={() => send('chooseCovered')}>
          Check Against a File…
        </Button>
      )}
      {source === 'inside' && isIntact && !inBrowser && (
        <Button icon="save" onClick={() => send('saveContent')}>
          Save Content…
        </Button>
      )}
    </section>
  );
}
