import type { ReviewPage } from '../protocol';
import { Banner, Button, FileText } from './controls';
import { Fields, Sections } from './fields';
import { Header } from './heading';
import { send } from './host';
import { Findings } from './trust-view';

export function ReviewView({ revision, request, authority, profiles, profile, notices, plan }: ReviewPage) {
  const heading = plan
    ? { title: plan.certificate.title, description: `${plan.certificate.description} to be issued` }
    : { title: 'This request cannot be signed', description: 'Nothing was issued' };
  const effects = plan && [
    { label: 'Files to write', value: plan.files.join('\n') },
    { label: 'With OpenSSL', value: plan.command, children: [{ label: 'Run it in', value: plan.directory }] },
  ];
  return (
    <div class="page review">
      {/* First, so that the keyboard reaches it before the many copy buttons. It is drawn last. */}
      <footer>
        {plan && (
          <Button
            primary
            onClick={() => {
              send('sign', revision);
            }}
          >
            Sign
          </Button>
        )}
        <Button
          primary={!plan}
          onClick={() => {
            send('retry');
          }}
        >
          Check Again
        </Button>
        <Button
          onClick={() => {
            send('cancel');
          }}
        >
          Cancel
        </Button>
        {profiles.length > 1 && (
          <label>
            Extensions from
            <select
              value={profile}
              onChange={({ currentTarget }) => {
                send('chooseProfile', currentTarget.value);
              }}
            >
              {profiles.map(name => (
                <option key={name} value={name}>
                  {name ? `[${name}]` : 'no section'}
                </option>
              ))}
            </select>
          </label>
        )}
      </footer>
      <main>
        <Header heading={heading} />
        {notices.map(({ message, place }, index) => (
          <Banner key={index} severity={plan ? 'warning' : 'error'}>
            <FileText text={message} />
            {place && (
              <button
                type="button"
                class="link"
                onClick={() => {
                  send('goToNotice', index);
                }}
              >
                {place}
              </button>
            )}
          </Banner>
        ))}
        {plan && (
          <section class="summary" aria-label="Summary">
            <Fields fields={plan.certificate.summary} />
          </section>
        )}
        <Findings findings={plan?.findings ?? []} />
        <Sections
          sections={[
            {
              label: 'Signing',
              children: [
                { label: 'Request', value: request },
                { label: 'CA', value: authority },
                ...(effects ?? []),
              ],
            },
            ...(plan?.certificate.sections ?? []),
          ]}
        />
      </main>
    </div>
  );
}
