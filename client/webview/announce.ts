import { useEffect } from 'preact/hooks';

// It is there from the start, because screen readers miss the text of a live region that has just been added.
const region = document.body.appendChild(document.createElement('div'));
region.className = 'announcements';
region.role = 'log';
region.ariaLive = 'polite';

/** Has a screen reader say `text`, also if it has just said the same. */
export function announce(text: string): void {
  const line = region.appendChild(document.createElement('p'));
  line.textContent = text;
  setTimeout(() => line.remove(), 10_000);
}

/** Announces `text` whenever it changes, unless it is empty or is soon replaced, as a status is by a better one. */
export function useAnnouncement(text: string): void {
  useEffect(() => {
    const timer = text ? setTimeout(announce, 500, text) : undefined;
    return () => clearTimeout(timer);
  }, [text]);
}
