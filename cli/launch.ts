#!/usr/bin/env node
// Compiling the program takes longer than most commands, so this starts it from the bytecode that the build kept.
// Another release of Node turns that down, and compiles as usual.
import { compile } from './program';

compile(__dirname).run();
