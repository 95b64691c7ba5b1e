-- A triplicated timer, in the types that VHDL designs use. The lanes hold their own state while `run` is low.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

package lane_types is
  type phase is (idle, busy, done);
  type state is record
    count : unsigned(1 to 3);
    mode  : phase;
    seen  : std_logic;
  end record;
  subtype word is std_logic_vector(2 downto 0);
  type words is array (natural range <>) of word;
end package;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.lane_types.all;

entity lane is
  port (clk, run : in std_logic; d : in word; q : out word; alive : out std_logic);
end entity;

architecture rtl of lane is
  signal r : state := ("000", idle, '0');
  signal ticks : integer range 0 to 3 := 0;
begin
  process (clk) begin
    if rising_edge(clk) then
      alive <= run;
      if run = '1' then
        r.count <= unsigned(d) + 1;
        r.seen <= d(0);
        if d /= "110" then r.mode <= busy; else r.mode <= done; end if;
        ticks <= to_integer(unsigned(d(1 downto 0)));
      end if;
    end if;
  end process;
  q <= std_logic_vector(r.count) when r.mode /= done and ticks /= 2 else (others => r.seen);
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.lane_types.all;

entity lanes is
  port (clk, run : in std_logic; a : in unsigned(1 downto 0); y, z : out word; alive : out std_logic);
end entity;

architecture rtl of lanes is
  signal q : words(0 to 2);
  signal late : words(0 to 1);
  signal log : words(0 to 3);
  signal each : std_logic_vector(0 to 2);
  signal v : word;
begin
  copies : for i in 2 downto 0 generate
    signal started : std_logic;
  begin
    u : entity work.lane port map (clk, run, v, q(i), started);
    mark : block
      signal was : std_logic;
    begin
      was <= started when rising_edge(clk);
      each(i) <= was;
    end block;
  end generate;
  v <= (q(0) and q(1)) or (q(0) and q(2)) or (q(1) and q(2));
  alive <= each(0) and each(1) and each(2);
  process (clk) begin
    if rising_edge(clk) then
      late <= (v, late(0));
      if run = '1' then log(to_integer(a)) <= v; end if;
    end if;
  end process;
  y <= late(1);
  z <= log(to_integer(a));
end architecture;
