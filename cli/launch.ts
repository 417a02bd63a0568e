#!/usr/bin/env node
// Compiling the program takes longer than most commands, so this starts it from the bytecode that the build kept.
// Any other build of Node compiles as usual.
import { runProgram } from './program';

runProgram(__dirname);
