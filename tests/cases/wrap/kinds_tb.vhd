-- Holds the wrapper against the entity, with another generic than it was made with.
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use work.kind_types.all; use std.textio.all;
entity kinds_tb is end;

architecture bench of kinds_tb is
  type outputs is record
    answer : reply;
    lanes : words(1 to 5);
    cells : grid;
    count : natural range 0 to 5;
    whole : integer;
    figure : digit;
    state : phase;
    ready : boolean;
  end record;
  signal a : unsigned(3 downto 0) := x"0";
  signal p, v : outputs;
  signal mismatch : std_logic;
begin
  plain : entity work.kinds generic map (5)
    port map (a, open, p.answer, p.lanes, p.cells, p.count, p.whole, p.figure, p.state, p.ready);
  voted : entity work.kinds_voted generic map (5)
    port map (a, open, v.answer, v.lanes, v.cells, v.count, v.whole, v.figure, v.state, v.ready, mismatch_o => mismatch);

  process
    variable verdict : line;
  begin
    for value in 0 to 15 loop
      a <= to_unsigned(value, 4);
      wait for 1 ns;
      assert p = v and v.ready and mismatch = '0' severity failure;
    end loop;
    write(verdict, string'("same"));
    writeline(output, verdict);
    wait;
  end process;
end;
