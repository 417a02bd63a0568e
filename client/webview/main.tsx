import '@vscode/codicons/dist/codicon.css';
import './style.css';
import { render } from 'preact';
import type { Page } from '../protocol';
import { FileView } from './file-view';
import { lastSelected, send } from './host';
import { ReviewView } from './review-view';

const root = document.body.appendChild(document.createElement('div'));

window.addEventListener('message', ({ data: page }: MessageEvent<Page>) => {
  render(page.page === 'file' ? <FileView {...page} /> : <ReviewView {...page} />, root);
});

send('ready', lastSelected());
