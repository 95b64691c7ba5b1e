mod catalogue;
mod diagrams;
mod mutations;
mod replays;
mod textbook;
mod traces;
mod upsets;
