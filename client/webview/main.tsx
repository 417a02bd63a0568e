import '@vscode/codicons/dist/codicon.css';
import './style.css';
import './viewer.css';
import { render } from 'preact';
import type { Page } from '../protocol';
import { FileView } from './file-view';
import { receive, send } from './host';
import { ReviewView } from './review-view';

const root = document.body.appendChild(document.createElement('div'));
render(<p class="note waiting">Reading…</p>, root);

window.addEventListener('message', ({ data: page }: MessageEvent<Page>) => {
  if (page.page === 'answer') receive(page);
  if (page.page === 'file') render(<FileView {...page} />, root);
  if (page.page === 'review') render(<ReviewView {...page} />, root);
});

send('ready');
