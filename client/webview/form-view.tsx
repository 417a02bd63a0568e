import { useEffect, useRef, useState } from 'preact/hooks';
import type { FormPage } from '../protocol';
import { Banner, Button, FileText } from './controls';
import { Check, FieldRows } from './form-fields';
import { StatusLine } from './heading';
import { send, useNews } from './host';
import { Differences, GuideView, PlanView, Printed } from './plan-view';

const TYPING_PAUSE = 200;

function Outcome({ fields, notices, errors, plan, output, isCurrent }: FormPage & { isCurrent: boolean }) {
  const needed = fields
    .filter(({ missing, error }) => missing === true || error !== undefined)
    .map(({ label }) => label);
  return (
    <div class="outcome" aria-busy={!isCurrent}>
      {notices.map(({ message, place }, index) => (
        <Banner key={index} severity={index < errors ? 'error' : 'warning'}>
          <FileText text={message} />
          {place && (
            <button type="button" class="link" onClick={() => send('goToNotice', index)}>
              {place}
            </button>
          )}
        </Banner>
      ))}
      {output && (
        <>
          <StatusLine status={output.status} />
          {output.text && <Printed label="Output" text={output.text} wraps={false} />}
          {output.guides?.map(guide => (
            <GuideView key={guide.title} {...guide} />
          ))}
        </>
      )}
      {plan ? (
        <PlanView {...plan} />
      ) : (
        needed.length > 0 &&
        !output && (
          <p class="note empty-plan">
            To see the plan, fill in: <FileText text={needed.join(', ')} />
          </p>
        )
      )}
    </div>
  );
}

export function FormView(page: FormPage) {
  const { title, verb, fields, plan, output, revision, busy, canGoBack } = page;
  const [typed, setTyped] = useState<{ turn: number; values: Record<string, string> }>({
    turn: 0,
    values: {},
  });
  const [confirmed, setConfirmed] = useState<readonly string[]>([]);
  const box = useRef<HTMLDivElement>(null);
  const set = (id: string, value: string) =>
    setTyped(({ turn, values }) => ({ turn: turn + 1, values: { ...values, [id]: value } }));
  useEffect(() => {
    const timer = typed.turn > 0 ? setTimeout(() => send('change', typed), TYPING_PAUSE) : undefined;
    return () => clearTimeout(timer);
  }, [typed]);
  useNews(news => {
    if (news.page === 'browsed') set(news.id, news.value);
  });
  useEffect(() => {
    // A form that opens beside an editor leaves the keyboard there.
    if (!document.hasFocus()) return;
    (
      box.current?.querySelector<HTMLElement>('[aria-required=true]') ??
      box.current?.querySelector<HTMLElement>('input, select')
    )?.focus();
  }, [fields.length > 0]);

  // The button waits for the plan that answers the last keystroke.
  const isCurrent = page.turn === typed.turn && busy === '';
  const canSubmit =
    isCurrent && plan?.hasWork === true && plan.confirmations.every(text => confirmed.includes(text));
  const submit = () => {
    if (canSubmit) send('submit', { revision, confirmed });
  };
  return (
    <div class="page form">
      <h1>
        <FileText text={title} />
      </h1>
      <main>
        {page.differences && <Differences rows={page.differences} />}
        <div class="halves">
          <div
            ref={box}
            class="inputs"
            onKeyDown={event => {
              if (
                event.key === 'Enter' &&
                (event.ctrlKey || event.metaKey || event.target instanceof HTMLInputElement)
              )
                submit();
            }}
          >
            <FieldRows fields={fields} values={typed.values} set={set} />
          </div>
          <Outcome {...page} isCurrent={isCurrent} />
        </div>
      </main>
      <div class="confirmations">
        {plan?.confirmations.map(text => (
          <Check
            key={text}
            label={text}
            isOn={confirmed.includes(text)}
            set={isOn =>
              setConfirmed(isOn ? [...confirmed, text] : confirmed.filter(other => other !== text))
            }
          />
        ))}
      </div>
      <div class="buttons">
        {plan?.hasWork !== false && (
          <Button primary disabled={!canSubmit} onClick={submit}>
            {verb}
          </Button>
        )}
        <Button onClick={() => send('retry')}>Check Again</Button>
        {canGoBack && <Button onClick={() => send('back')}>Back</Button>}
        <Button onClick={() => send('cancel')}>
          {plan?.hasWork === false || output ? 'Close' : 'Cancel'}
        </Button>
        <span class="note" role="status">
          {busy || (isCurrent ? '' : 'Planning…')}
        </span>
      </div>
    </div>
  );
}
