#!/usr/bin/env node
import { Command } from "commander";

await new Command("beamgym").description("Environments and agents for LEO beam management.").parseAsync();
