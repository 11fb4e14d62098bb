import { itOnServer } from '@tools/postgres';
import { createHome, PASSWORD, serve, type TestDesk } from '../desk.js';

export function describeSignIn(desk: TestDesk) {
  const signIn = (name, password = PASSWORD, from = '192.0.2.1', client = desk.nobody) =>
    client.post(
      '/v1/session',
      { email: `${name}@example.com`, password },
      { 'X-Forwarded-For': from },
    );
  const statusesOf = (answers) => answers.map(({ status }) => status).sort();

  describe('signing in', () => {
    it('is no longer offered by link once there is an admin', async () => {
      const again = {
        token: desk.server.setupToken,
        email: 'x@example.com',
        name: 'X',
        password: PASSWORD,
      };
      expect(await desk.nobody.read('/v1/setup')).toEqual({ needed: false });
      expect((await desk.nobody.post('/v1/setup', again)).body).toMatchObject({
        status: 410,
        code: 'INVALID_LINK',
      });
    });

    it('sets a cookie that scripts cannot read, and that works until signing out', async () => {
      const { headers } = await signIn('viewer');
      expect(headers.get('Set-Cookie')).toMatch(/HttpOnly; SameSite=Lax$/);
      const cookie = { Cookie: `other=1; ${headers.get('Set-Cookie').split(';')[0]}` };
      expect((await desk.nobody.get('/v1/session', cookie)).body.user.name).toBe('viewer');
      expect((await desk.nobody.send('DELETE', '/v1/session', undefined, cookie)).status).toBe(204);
      expect((await desk.nobody.get('/v1/session', cookie)).status).toBe(401);
    });

    it('makes the cookie secure behind a proxy that speaks TLS', async () => {
      const credentials = { email: 'viewer@example.com', password: PASSWORD };
      const { headers } = await desk.nobody.post('/v1/session', credentials, {
        'X-Forwarded-Proto': 'https',
      });
      expect(headers.get('Set-Cookie')).toContain('Secure');
    });

    it.each([
      [{ 'Sec-Fetch-Site': 'same-site' }, 403],
      [{ Origin: 'http://127.0.0.1:1' }, 403],
      [{ Origin: 'null' }, 403],
      [{ 'Sec-Fetch-Site': 'same-origin' }, 404],
    ])('answers a change from %j with %d', async (headers, status) => {
      expect((await desk.clerk.post('/v1/orders/NOTHING/cancel', undefined, headers)).status).toBe(
        status,
      );
    });

    it('allows an account 10 failures, however they race and wherever they come from', async () => {
      await desk.join('guessed', 'viewer');
      const guesses = Array.from({ length: 14 }, (_, index) =>
        signIn('guessed', 'wrong', `192.0.2.${10 + index}`),
      );
      expect(statusesOf(await Promise.all(guesses))).toEqual([
        ...Array(10).fill(401),
        ...Array(4).fill(429),
      ]);
      const { status, headers } = await signIn('GUESSED');
      expect(status).toBe(429);
      expect(Number(headers.get('Retry-After'))).toBeGreaterThan(60);
      expect((await signIn('clerk')).status).toBe(201);
    });

    it('lifts the lock-out of an account that gets a new password', async () => {
      const { user } = await desk.join('locked', 'viewer');
      await Promise.all(Array.from({ length: 10 }, () => signIn('locked', 'wrong', '192.0.2.50')));
      const { body } = await desk.admin.post(`/v1/users/${user.id}/link`);
      const choose = (password) =>
        desk.nobody.post('/v1/password', { token: body.link.split('#')[1], password });
      await choose('short');
      expect((await signIn('locked')).status).toBe(429);
      await choose('a new long password');
      expect((await signIn('locked', 'a new long password')).status).toBe(201);
    });

    it.each(['/v2/exports/orders.csv', '/inspector'])(
      'is offered to a browser at %s, and to no program',
      async (path) => {
        const answer = async (Accept) => {
          const { status, headers } = await desk.nobody.get(path, { Accept });
          return [status, headers.get('Content-Type').split(';')[0], headers.get('Cache-Control')];
        };
        expect(await answer('text/html,application/xhtml+xml,*/*;q=0.8')).toEqual([
          401,
          'text/html',
          'no-store',
        ]);
        expect(await answer('text/html, image/gif, */*; q=0.2')).toContain(
          'application/problem+json',
        );
      },
    );

    it('allows an address 100 failures', async () => {
      for (let round = 0; round < 10; round++) {
        await Promise.all(
          Array.from({ length: 10 }, () => signIn('nobody', 'wrong', '192.0.2.99')),
        );
      }
      expect((await signIn('clerk', PASSWORD, '192.0.2.99')).status).toBe(429);
      expect((await signIn('clerk', PASSWORD, '192.0.2.98')).status).toBe(201);
    });

    it('follows what an admin does to the user', async () => {
      const { token, user } = await desk.join('leaver', 'admin');
      const change = (changes) => desk.admin.send('PATCH', `/v1/users/${user.id}`, changes);
      const listUsers = async () => (await desk.server.as(token).get('/v1/users?limit=100')).status;
      expect(await listUsers()).toBe(200);
      await change({ role: 'clerk' });
      expect(await listUsers()).toBe(403);
      await change({ disabled: true });
      expect(await listUsers()).toBe(401);
    });

    it('shows the inspector no password, hash or token', async () => {
      const { token } = await desk.join('watched', 'viewer');
      const { operations } = await desk.admin.read('/inspector?data=');
      const chosen = operations
        .filter(({ name }) => name === 'ChoosePassword')
        .sort((a, b) => b.id - a.id);
      const shown = JSON.stringify(await desk.admin.read(`/inspector?data=${chosen[0].id}`));
      expect(shown).toContain('passwordHash');
      for (const secret of [PASSWORD, '$argon2', token]) expect(shown).not.toContain(secret);
    });

    itOnServer('is shared by two servers, whose links make one admin between them', async () => {
      const home = await createHome({ DESK_WORKER: 'off' });
      const servers = await Promise.all([serve(home.env), serve(home.env)]);
      try {
        const answers = await Promise.all(
          servers.map(({ as, setupToken: token }, index) =>
            as().post('/v1/setup', {
              token,
              email: `${index}@example.com`,
              name: 'A',
              password: PASSWORD,
            }),
          ),
        );
        expect(statusesOf(answers)).toEqual([201, 410]);
        const { token } = answers.find(({ status }) => status === 201).body;
        for (const { as } of servers)
          expect((await as(token).read('/v1/users')).items).toHaveLength(1);

        const guesses = Array.from({ length: 11 }, (_, index) =>
          signIn('x', 'wrong', '', servers[index % 2].as()),
        );
        expect(statusesOf(await Promise.all(guesses))).toEqual([...Array(10).fill(401), 429]);
      } finally {
        await Promise.all(servers.map((server) => server.stop()));
        await home.remove();
      }
    });
  });
}
