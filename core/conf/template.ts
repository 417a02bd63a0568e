// Configs are often kept as templates: Jinja and Go ({{ }}, {% %}), ERB and EPP (<% %>), autoconf (@NAME@).
const PLACEHOLDER = /\{\{|\{%|<%|@[A-Za-z_]\w*@/;

export function hasPlaceholder(text: string): boolean {
  return PLACEHOLDER.test(text);
}
