// The entry of the worker thread in which a form is planned, signed and written.
import { performerOf } from './channel';
import type { FormServices } from './form-context';
import { formJobs } from './form-jobs';
import { serve } from './parent';

serve<FormServices>(host => performerOf(formJobs(host)));
