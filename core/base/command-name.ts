/** What forms, messages and the manual call a command: its title, less the words in brackets that the palette finds it by. */
export const commandName = (title: string) => title.replace(/( \(.*\))?…?$/, '');
