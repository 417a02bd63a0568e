import type { FilePage } from '../protocol';
import { Banner, Button, FileText } from './controls';
import { Fields, Sections } from './fields';
import { Header } from './heading';
import { send } from './host';
import { ObjectList } from './object-list';

const MOST_PROBLEMS_SHOWN = 10;

export function FileView({ name, text, headings, problems, selected, object, hasPem }: FilePage) {
  // A note that something is not decoded is of use only while that is what is on screen.
  const relevant = problems.filter(({ code }) => code !== 'not-decoded' || !hasPem);
  return (
    <div class="page">
      {headings.length > 1 && <ObjectList headings={headings} selected={selected} />}
      <main key={selected}>
        <Header heading={object ?? { title: name, description: 'Nothing could be read' }}>
          {object?.kind === 'request' && (
            <Button
              primary
              icon="edit"
              onClick={() => {
                send('signRequest');
              }}
            >
              Sign Request…
            </Button>
          )}
          {hasPem && (
            <Button
              icon="copy"
              onClick={() => {
                send('copyPem', selected);
              }}
            >
              Copy PEM
            </Button>
          )}
          {text && (
            <Button
              icon="file-code"
              onClick={() => {
                send('openAsText');
              }}
            >
              Open as Text
            </Button>
          )}
        </Header>
        {relevant.slice(0, MOST_PROBLEMS_SHOWN).map(({ severity, line, message }, index) => (
          <Banner key={index} severity={severity}>
            {line !== undefined && `Line ${String(line)}: `}
            <FileText text={message} />
          </Banner>
        ))}
        {relevant.length > MOST_PROBLEMS_SHOWN && (
          <p class="note">And {relevant.length - MOST_PROBLEMS_SHOWN} more problems.</p>
        )}
        {object && object.summary.length > 0 && (
          <section class="summary" aria-label="Summary">
            <Fields fields={object.summary} />
          </section>
        )}
        {object && <Sections sections={object.sections} />}
      </main>
    </div>
  );
}
