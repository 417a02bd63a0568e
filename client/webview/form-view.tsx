import { useEffect, useState } from 'preact/hooks';
import type { FormPage } from '../protocol';
import { useAnnouncement } from './announce';
import { Banner, Button, FileText, Icon } from './controls';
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
    <div class="outcome" tabIndex={-1} aria-busy={!isCurrent}>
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
          {output.text && <Printed label="Output" text={output.text} />}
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

/** What a screen reader says of a draft. An error announces itself. */
function newsOf({ plan, output, notices, errors }: FormPage): string {
  const status = output?.status ?? plan?.answer?.status;
  const unticked = plan?.confirmations.map(text => `To confirm: ${text}`) ?? [];
  const warnings = notices.slice(errors).map(({ message }) => message);
  const news = status ? `${status.label}: ${status.detail}` : plan && 'The plan is ready.';
  return [news ?? [], warnings, unticked].flat().join(' ');
}

/** What keeps the main button from working, in the order in which the user should see to it. */
const OBSTACLES = [
  '.inputs [aria-invalid=true]',
  '.inputs [aria-required=true]',
  '.confirmations input:not(:checked)',
];

function goToObstacle(): void {
  const control = OBSTACLES.map(selector => document.querySelector<HTMLElement>(selector)).find(Boolean);
  if (!control) document.querySelector('.outcome .banner.error')?.scrollIntoView({ block: 'nearest' });
  control?.closest('details')?.setAttribute('open', '');
  control?.focus();
}

/** Enter in a field calls `enter`, and with Ctrl anywhere `submit`. Escape goes to Cancel, as closing at once would lose what was typed. */
function steer(event: KeyboardEvent, enter: () => void, submit: () => void): void {
  const { key, ctrlKey, metaKey, target, isComposing, repeat } = event;
  if (isComposing) return;
  const isInField = target instanceof HTMLInputElement && target.type !== 'search';
  const act = ctrlKey || metaKey ? submit : isInField ? enter : undefined;
  if (key === 'Enter' && (act !== undefined || target instanceof HTMLButtonElement)) {
    // A key that is held down was meant for the picker that opened the form, or for the field before the button.
    if (act || repeat) event.preventDefault();
    if (!repeat) act?.();
  }
  if (key === 'Escape') document.querySelector<HTMLElement>('.buttons > button:last-of-type')?.focus();
}

/** In a narrow tab the plan is under the fields, and its errors and warnings would be overlooked. */
function OutcomeLink({ notices, errors, plan }: FormPage) {
  const [total, severity] = errors > 0 ? [errors, 'error'] : [notices.length, 'warning'];
  if (total === 0 && !plan) return null;
  return (
    <span class={`to-outcome check ${severity}`}>
      {total > 0 && <Icon name={severity} />}
      <button type="button" class="link" onClick={() => showOutcome()?.focus({ preventScroll: true })}>
        {total > 0 ? `See ${String(total)} ${severity}${total === 1 ? '' : 's'}` : 'See the plan'}
      </button>
    </span>
  );
}

function showOutcome(): HTMLElement | null {
  const outcome = document.querySelector<HTMLElement>('.outcome');
  outcome?.scrollIntoView({ block: 'start' });
  return outcome;
}

export function FormView(page: FormPage) {
  const { title, verb, fields, plan, output, revision, busy, canGoBack } = page;
  const [typed, setTyped] = useState<{ turn: number; values: Record<string, string> }>({
    turn: 0,
    values: {},
  });
  const [confirmed, setConfirmed] = useState<readonly string[]>([]);
  const set = (id: string, value: string) =>
    setTyped(({ turn, values }) => ({ turn: turn + 1, values: { ...values, [id]: value } }));
  useEffect(() => {
    const timer = typed.turn > 0 ? setTimeout(() => send('change', typed), TYPING_PAUSE) : undefined;
    return () => clearTimeout(timer);
  }, [typed]);
  useNews(news => {
    if (news.page === 'browsed') set(news.id, news.value);
  });
  useAnnouncement(newsOf(page));
  // In a narrow tab the result is under the fields.
  useEffect(() => {
    const outcome = output && showOutcome();
    if (document.hasFocus()) outcome?.focus({ preventScroll: true });
  }, [output !== undefined]);

  // The button waits for the plan that answers the last keystroke.
  const isCurrent = page.turn === typed.turn && busy === '';
  const canSubmit =
    isCurrent && plan?.hasWork === true && plan.confirmations.every(text => confirmed.includes(text));
  const submit = () => {
    if (canSubmit) send('submit', { revision, confirmed });
    else if (isCurrent) goToObstacle();
  };
  // A revocation cannot be taken back, so the Enter that only meant to end a field stops at the button.
  const enter = () => {
    if (canSubmit && plan.revokes) document.querySelector<HTMLElement>('.buttons > button')?.focus();
    else submit();
  };
  return (
    <div class="page form" data-loading={revision === 0} onKeyDown={event => steer(event, enter, submit)}>
      <header>
        <h1>
          <FileText text={title} />
        </h1>
      </header>
      <main tabIndex={-1}>
        {page.differences && <Differences rows={page.differences} />}
        <div class="halves">
          <div class="inputs">
            <FieldRows fields={fields} values={typed.values} set={set} />
          </div>
          <Outcome {...page} isCurrent={isCurrent} />
        </div>
      </main>
      <section class="confirmations" aria-label="To confirm">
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
      </section>
      <section class="buttons" aria-label="Actions">
        {plan?.hasWork !== false && (
          <Button primary disabled={!canSubmit} onClick={submit} onRefuse={() => isCurrent && goToObstacle()}>
            {verb}
          </Button>
        )}
        <Button onClick={() => send('retry')}>Check Again</Button>
        {canGoBack && <Button onClick={() => send('back')}>Back</Button>}
        <Button onClick={() => send('cancel')}>
          {plan?.hasWork === false || output ? 'Close' : 'Cancel'}
        </Button>
        <OutcomeLink {...page} />
        <span class="note" role="status">
          {busy || (isCurrent ? '' : 'Planning…')}
        </span>
      </section>
    </div>
  );
}
