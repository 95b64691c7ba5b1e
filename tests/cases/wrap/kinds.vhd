-- An output of every kind of type, and an input with a default.
library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
package kind_types is
  type phase is (idle, busy, done);
  type digit is range 0 to 9;
  type words is array (natural range <>) of unsigned(1 downto 0);
  type grid is array (0 to 1, 3 downto 2) of bit;
  type reply is record
    ok : boolean;
    state : phase;
    level : integer range -3 to 4;
    data : words(0 to 1);
  end record;
end;

library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use work.kind_types.all;
entity kinds is
  generic (N : positive := 2);
  port (
    a : in unsigned(3 downto 0);
    enable : in std_logic := '1';
    answer : out reply;
    lanes : out words(1 to N);
    cells : out grid;
    count : out natural range 0 to N;
    whole : out integer;
    figure : out digit;
    state : out phase;
    ready : out boolean);
end;

architecture rtl of kinds is
begin
  answer.ok <= a(0) = '1';
  answer.state <= done when a(1) = '1' else busy;
  answer.level <= -3 when a(2) = '1' else 4;
  answer.data <= (a(1 downto 0), a(3 downto 2));
  each : for index in lanes'range generate
    lanes(index) <= a(1 downto 0) + index mod 4;
  end generate;
  cells <= ("10", "00") when a(3) = '1' else ("01", "11");
  count <= N when a(0) = '1' else 1;
  whole <= to_integer(signed(a));
  figure <= 9 when a(1) = '1' else 2;
  state <= idle when a(3) = '1' else done;
  ready <= enable = '1';
end;
