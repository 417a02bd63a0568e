import type { Program } from '../endpoint';
import { apache } from './apache';
import { dovecot } from './dovecot';
import { haproxy } from './haproxy';
import { kubernetes } from './kubernetes';
import { mosquitto } from './mosquitto';
import { mysql } from './mysql';
import { nginx } from './nginx';
import { openvpn } from './openvpn';
import { postfix } from './postfix';
import { postgresql } from './postgresql';

/** The first that recognises a file has it. */
export const PROGRAMS: readonly Program[] = [
  kubernetes,
  nginx,
  apache,
  haproxy,
  mysql,
  postfix,
  dovecot,
  postgresql,
  mosquitto,
  openvpn,
];
