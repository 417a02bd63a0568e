import { type Item, withoutSuffix } from '../../conf/items';
import { encodingOf } from '../../der/cursor';
import * as der from '../../der/write';
import { encodeGeneralName, GENERAL_NAME_TERMS } from '../general-name-syntax';
import { listOfNames, subjectAltName } from './subject-alt-name';
import { defineExtension, type ExtensionContext, findValue, issuerOf, listSyntax } from './type';

function encodeItem(item: Item, context: ExtensionContext): Uint8Array[] {
  if (withoutSuffix(item.name) !== 'issuer' || item.value?.text !== 'copy')
    return [encodeGeneralName(item, context)];
  const names =
    findValue(context.target ? issuerOf(context.target, item.name).extensions : [], subjectAltName) ?? [];
  return names.map(({ element }) => encodingOf(element));
}

// RFC 5280 4.2.1.7
export const issuerAltName = defineExtension({
  oid: '2.5.29.18',
  title: 'Issuer alternative names',
  help: 'Other names of the issuer.',
  ...listOfNames,
  syntax: listSyntax(
    [{ text: 'issuer:copy', help: "The names in the issuer's subjectAltName." }, ...GENERAL_NAME_TERMS],
    (items, context) => der.sequenceOf(items.flatMap(item => encodeItem(item, context))),
    'general-names',
  ),
});
