import '@vscode/codicons/dist/codicon.css';
import './style.css';
import './viewer.css';
import './editing.css';
import './form.css';
import './expiry.css';
import './connection.css';
import { render } from 'preact';
import type { Page } from '../protocol';
import { ConnectionView } from './connection-view';
import { DatabaseView } from './database-view';
import { ExpiryView } from './expiry-view';
import { FileView } from './file-view';
import { keepFocus } from './focus';
import { FormView } from './form-view';
import { receive, send } from './host';
import { keepUndoInBoxes } from './typing';

const root = document.body.appendChild(document.createElement('div'));
render(<p class="note waiting">Reading…</p>, root);

window.addEventListener('message', ({ data: page }: MessageEvent<Page>) => {
  if (page.page === 'answer') receive(page);
  if (page.page === 'file') render(<FileView {...page} />, root);
  if (page.page === 'expiry') render(<ExpiryView {...page} />, root);
  if (page.page === 'form') render(<FormView {...page} />, root);
  if (page.page === 'connection') render(<ConnectionView {...page} />, root);
  if (page.page === 'database') render(<DatabaseView {...page} />, root);
});

document.title = 'PKI Workbench';
keepFocus();
keepUndoInBoxes();
send('ready');
