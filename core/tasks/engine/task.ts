import type { Warning } from '../../base/problem';
import type { OwnWays } from '../../base/ways-out';
import type { Status } from '../../inspect/model';
import type { Server } from '../../tls/model';
import type { Certificate, CertificateBody } from '../../x509/certificate';
import type { Request } from '../../x509/request';
import type { Form } from './form';
import type { Script } from './script';
import type { Pasted, Staged } from './staging';

export interface Answer {
  readonly status: Status;
  readonly text?: string;
}

/** Text in columns. */
export interface Table {
  readonly title: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** Texts for the user to copy. */
export interface Guide {
  readonly title: string;
  readonly blocks: readonly { readonly label: string; readonly text: string }[];
  /** A form folds it away. */
  readonly isFolded?: boolean;
}

/** What a task says besides its script. */
export interface Intent {
  /** The files whose objects are previewed. A certificate is shown beside its `request`, and one that `isAsked` for is made a CA only with the user's yes. By default, all that it writes. */
  readonly shows?: readonly {
    readonly path: string;
    readonly request?: string;
    readonly isAsked?: boolean;
    /** What it is reissued from, and is compared with. */
    readonly original?: Certificate | Request;
  }[];
  /** What it does to each certificate or file. `signed` are the new certificates, in their order. */
  readonly tables?: (signed: readonly CertificateBody[]) => readonly Table[];
  /** It is for many certificates, so none has a preview, and warnings of one kind are given as one. */
  readonly isForMany?: boolean;
  /** What to call files in a refusal, by their base names, where those would tell the user nothing. */
  readonly aliases?: ReadonlyMap<string, string>;
  /** What the button says, in place of the task's verb. */
  readonly verb?: string;
  /** What to say afterwards, in place of the names of the files. */
  readonly done?: string;
  /** What the user is to do afterwards. The form stays open to show it. */
  readonly guides?: readonly Guide[];
  /** The file to open afterwards. */
  readonly opens?: string;
  /** What the user must say yes to first. */
  readonly confirmations?: readonly string[];
  /** Files that it replaces with no question, since a field has asked or nothing is lost. */
  readonly replaces?: readonly string[];
  readonly warnings?: readonly Warning[];
  /** For a task that finds something out. `said` is what its commands told their user. */
  readonly answer?: (staged: Staged, said: string) => Answer | undefined;
  /** It prints what may be secret, so that is shown only once it has been run. */
  readonly prints?: boolean;
  /** Lines that the user wrote, where each step may depend on how the last one ended. They run after the script. */
  readonly pasted?: Pasted;
  /** The server that a tab connects to when the user says so. The script only says how `openssl` would do that. */
  readonly connects?: Server;
}

export interface Task {
  /** What its button says. */
  readonly verb: string;
  /** It reads no config and signs nothing, so an untrusted workspace may use it. */
  readonly safe?: boolean;
  /** Its own words for some ways out. With "command", its user types options, and reads what the command line would say. */
  readonly ways?: OwnWays | 'command';
  readonly describe: (form: Form, script: Script) => Promise<Intent>;
}
