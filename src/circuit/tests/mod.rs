mod catalogue;
mod diagrams;
mod mutations;
mod read_back;
mod replays;
mod textbook;
mod traces;
mod upsets;
